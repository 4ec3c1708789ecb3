package issuance

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// CredentialOffer is what a wallet finds behind an offer URI.
type CredentialOffer struct {
	Configuration string
	Code          secret.Token
	NeedsTxCode   bool
}

var errOfferGone = fault.NotFound("This QR code has been used or has run out. Open the invitation again for a new one.")

// ReadOffer answers a wallet that has scanned a QR code. It can be repeated until the code is used.
func (s *Service) ReadOffer(ctx context.Context, i Issuer, token secret.Token) (CredentialOffer, error) {
	var v visit
	err := db.Do(ctx, s.DB, func(tx bun.Tx) error {
		if err := s.lock(ctx, tx, i, token, &v); err != nil {
			return err
		}
		a := v.attempt
		switch {
		case !a.CodeUsedAt.IsZero():
			return errOfferGone
		case !a.Scannable(s.Now()) || v.offer.Open() != nil:
			return failure{StepError, errOfferGone.WithCode(InvalidRequest)}
		case a.Step != StepCreated: // only the first reading goes on the timeline
			return nil
		}
		return s.markRead(ctx, tx, v)
	})
	if err != nil {
		return CredentialOffer{}, s.explain(ctx, v, err, errOfferGone)
	}
	return CredentialOffer{
		Configuration: ConfigurationID(v.offer.TypeValue, v.offer.ProfileID, v.offer.DefaultProfile),
		Code:          s.sign(i, asCode, token, v.attempt.ExpiresAt),
		NeedsTxCode:   v.offer.NeedsTxCode,
	}, nil
}

func (s *Service) markRead(ctx context.Context, tx bun.Tx, v visit) error {
	err := db.Later(ctx, tx, db.Statement{
		Doing: "mark the offer as read",
		SQL:   "UPDATE wallet_attempts SET step = $1, updated_at = $2 WHERE token_hash = $3",
		Args:  []any{StepOfferRead, s.Now(), v.attempt.TokenHash},
	})
	if err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, v.source(), v.event(OfferRead))
}

// Exchange spends a pre-authorized code for an access token. Of any number of tries at once, one succeeds.
func (s *Service) Exchange(ctx context.Context, i Issuer, code secret.Token, txCode string) (secret.Token, error) {
	token, fresh := s.open(i, asCode, code)
	if txCode != "" {
		ctx = context.WithoutCancel(ctx) // hanging up must not undo the count of a wrong one
	}
	var v visit
	// A wrong transaction code must stay counted, so its refusal is the result of a transaction that commits, not its error.
	wrongTxCode, err := db.InTx(ctx, s.DB, func(tx bun.Tx) (*fault.Error, error) {
		if txCode != "" {
			if err := lockOfferOf(ctx, tx, token); err != nil {
				return nil, err
			}
		}
		if err := s.lock(ctx, tx, i, token, &v); err != nil {
			return nil, err
		}
		if err := v.mayExchange(fresh, txCode); err != nil {
			return nil, err
		}
		if v.offer.NeedsTxCode {
			refusal, err := s.checkTxCode(ctx, tx, v, txCode)
			if err != nil {
				return nil, err
			}
			if refusal != nil {
				return refusal, nil
			}
		}
		return nil, s.spendCode(ctx, tx, v)
	})
	if err != nil {
		return "", s.explain(ctx, v, err, refuse(InvalidGrant, "The code is not one of ours."))
	}
	if wrongTxCode != nil {
		return "", wrongTxCode
	}
	return s.sign(i, asToken, token, s.Now().Add(TokenLife)), nil
}

// lockOfferOf keeps the lock order: the offer, which counts wrong transaction codes, comes before its attempt.
func lockOfferOf(ctx context.Context, tx bun.Tx, token secret.Token) error {
	return db.Later(ctx, tx, db.Statement{
		Doing: "lock the offer",
		SQL:   "SELECT FROM offers WHERE id = (SELECT offer_id FROM wallet_attempts WHERE token_hash = $1) FOR NO KEY UPDATE",
		Args:  []any{token.Hash()},
	})
}

// mayExchange returns the failure of a code that cannot be spent, or nil.
func (v visit) mayExchange(fresh bool, txCode string) error {
	a, o := v.attempt, v.offer
	switch {
	case !a.CodeUsedAt.IsZero():
		return failure{sameStep, refuse(InvalidGrant, "The code has already been used.")}
	case !fresh:
		return failure{StepError, refuse(InvalidGrant, "The code has expired: it lasts ten minutes.")}
	case o.Open() != nil:
		return failure{StepError, refuse(InvalidGrant, "%s", o.Open())}
	case !a.EndedAt.IsZero():
		return failure{sameStep, refuse(InvalidGrant, "The code was withdrawn, or the credential has been collected with another.")}
	case o.NeedsTxCode && txCode == "":
		return failure{StepTokenRequested, refuse(InvalidRequest, "This offer needs its transaction code.")}
	case !o.NeedsTxCode && txCode != "":
		return failure{StepTokenRequested, refuse(InvalidRequest, "This offer has no transaction code, but one was sent.")}
	}
	return nil
}

func (s *Service) spendCode(ctx context.Context, tx bun.Tx, v visit) error {
	err := db.Later(ctx, tx, db.Statement{
		Doing: "spend the code",
		SQL:   "UPDATE wallet_attempts SET code_used_at = $1, updated_at = $1, step = $2 WHERE token_hash = $3",
		Args:  []any{s.Now(), StepTokenCreated, v.attempt.TokenHash},
	})
	if err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, v.source(), v.event(TokenIssued))
}

func (s *Service) checkTxCode(ctx context.Context, tx bun.Tx, v visit, txCode string) (*fault.Error, error) {
	o, err := s.offers.Lock(ctx, tx, v.offer.ID)
	if err != nil {
		return nil, err
	}
	if o.TxCodeLocked() {
		return refuse(InvalidGrant, "This offer is locked after %d wrong transaction codes. Ask the issuer for a new code.", offer.MaxTxCodeFailures), nil
	}
	right, err := s.offers.TryTxCode(ctx, tx, o, txCode)
	if err != nil {
		return nil, err
	}
	if right {
		return nil, nil
	}
	refusal := refuse(InvalidGrant, "The transaction code is wrong (try %d of %d).", o.TxCodeFailures+1, offer.MaxTxCodeFailures)
	return refusal, s.recordFailure(ctx, tx, v, StepTokenRequested, refusal)
}
