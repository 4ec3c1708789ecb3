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
	v, err := s.find(ctx, i, token, errOfferGone)
	if err != nil {
		return CredentialOffer{}, err
	}
	a, o := v.attempt, v.offer
	if !a.CodeUsedAt.IsZero() {
		return CredentialOffer{}, errOfferGone
	}
	if !a.Scannable(s.Now()) || o.Open() != nil {
		return CredentialOffer{}, s.fail(ctx, v, StepError, errOfferGone.WithCode(InvalidRequest))
	}
	if a.Step == StepCreated {
		if err := db.Do(ctx, s.DB, func(tx bun.Tx) error { return s.markRead(ctx, tx, v) }); err != nil {
			return CredentialOffer{}, err
		}
	}
	return CredentialOffer{
		Configuration: ConfigurationID(o.TypeValue, o.ProfileID, o.DefaultProfile),
		Code:          s.sign(i, asCode, token, a.ExpiresAt),
		NeedsTxCode:   o.NeedsTxCode,
	}, nil
}

// markRead puts the first reading on the timeline.
func (s *Service) markRead(ctx context.Context, tx bun.Tx, v visit) error {
	var first bool
	err := db.Now(ctx, tx, db.Statement{
		Doing: "mark the offer as read",
		SQL:   "UPDATE wallet_attempts SET step = $1, updated_at = $2 WHERE token_hash = $3 AND step = $4 RETURNING true",
		Args:  []any{StepOfferRead, s.Now(), v.attempt.TokenHash, StepCreated},
		Read:  db.Row(&first),
	})
	if err != nil {
		return err
	}
	if !first {
		return nil
	}
	return s.Events.Record(ctx, tx, v.source(), v.event(OfferRead))
}

var errCodeUsed = refuse(InvalidGrant, "The code has already been used.")

// Exchange spends a pre-authorized code for an access token. Of any number of tries at once, one succeeds.
func (s *Service) Exchange(ctx context.Context, i Issuer, code secret.Token, txCode string) (secret.Token, error) {
	token, fresh := s.open(i, asCode, code)
	v, err := s.find(ctx, i, token, refuse(InvalidGrant, "The code is not one of ours."))
	if err != nil {
		return "", err
	}
	a, o := v.attempt, v.offer
	switch {
	case !a.CodeUsedAt.IsZero():
		return "", s.fail(ctx, v, sameStep, errCodeUsed)
	case !fresh:
		return "", s.fail(ctx, v, StepError, refuse(InvalidGrant, "The code has expired: it lasts ten minutes."))
	case o.Open() != nil:
		return "", s.fail(ctx, v, StepError, refuse(InvalidGrant, "%s", o.Open()))
	case !a.EndedAt.IsZero():
		return "", s.fail(ctx, v, sameStep, refuse(InvalidGrant, "The code was withdrawn, or the credential has been collected with another."))
	case o.NeedsTxCode && txCode == "":
		return "", s.fail(ctx, v, StepTokenRequested, refuse(InvalidRequest, "This offer needs its transaction code."))
	case !o.NeedsTxCode && txCode != "":
		return "", s.fail(ctx, v, StepTokenRequested, refuse(InvalidRequest, "This offer has no transaction code, but one was sent."))
	}

	// A wrong transaction code must stay counted. So its refusal is the result of a transaction
	// that commits, not its error, and hanging up does not cancel it.
	ctx = context.WithoutCancel(ctx)
	refusal, err := db.InTx(ctx, s.DB, func(tx bun.Tx) (*fault.Error, error) {
		if o.NeedsTxCode {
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
		return "", err
	}
	if refusal != nil {
		return "", refusal
	}
	return s.sign(i, asToken, token, s.Now().Add(TokenLife)), nil
}

func (s *Service) spendCode(ctx context.Context, tx bun.Tx, v visit) error {
	var won bool
	err := db.Now(ctx, tx, db.Statement{
		Doing: "spend the code",
		SQL: `UPDATE wallet_attempts SET code_used_at = $1, updated_at = $1, step = $2
			WHERE token_hash = $3 AND code_used_at IS NULL AND ended_at IS NULL RETURNING true`,
		Args: []any{s.Now(), StepTokenCreated, v.attempt.TokenHash},
		Read: db.Row(&won),
	})
	if err != nil {
		return err
	}
	if !won {
		return errCodeUsed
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
