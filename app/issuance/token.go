package issuance

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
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
	a, o, err := s.find(ctx, i, token, offer.Brief, errOfferGone)
	if err != nil {
		return CredentialOffer{}, err
	}
	if !a.CodeUsedAt.IsZero() {
		return CredentialOffer{}, errOfferGone
	}
	if !a.Scannable(s.Now()) || o.Open() != nil {
		return CredentialOffer{}, s.fail(ctx, a, o, StepError, errOfferGone.WithCode(InvalidRequest))
	}
	if a.Step == StepCreated {
		_, err = s.advance(ctx, s.DB, a, o, OfferRead, event.Change{
			SQL:  "UPDATE wallet_attempts SET step = $1, updated_at = $2 WHERE token_hash = $3 AND step = $4 RETURNING true",
			Args: []any{StepOfferRead, s.Now(), a.TokenHash, StepCreated},
		})
	}
	return CredentialOffer{ConfigurationID(o.Type, o.Profile), s.sign(i, asCode, token, a.ExpiresAt), o.NeedsTxCode()}, err
}

var errCodeUsed = refuse(InvalidGrant, "The code has already been used.")

// Exchange spends a pre-authorized code for an access token. Of any number of tries at once, one succeeds.
func (s *Service) Exchange(ctx context.Context, i Issuer, code secret.Token, txCode string) (secret.Token, error) {
	token, fresh := s.open(i, asCode, code)
	a, o, err := s.find(ctx, i, token, offer.Brief, refuse(InvalidGrant, "The code is not one of ours."))
	if err != nil {
		return "", err
	}
	switch {
	case !a.CodeUsedAt.IsZero():
		return "", s.fail(ctx, a, o, "", errCodeUsed)
	case !fresh:
		return "", s.fail(ctx, a, o, StepError, refuse(InvalidGrant, "The code has expired: it lasts ten minutes."))
	case o.Open() != nil:
		return "", s.fail(ctx, a, o, StepError, refuse(InvalidGrant, "%s", o.Open()))
	case !a.EndedAt.IsZero():
		return "", s.fail(ctx, a, o, "", refuse(InvalidGrant, "The code was withdrawn, or the credential has been collected with another."))
	case o.NeedsTxCode() && txCode == "":
		return "", s.fail(ctx, a, o, StepTokenRequested, refuse(InvalidRequest, "This offer needs its transaction code."))
	case !o.NeedsTxCode() && txCode != "":
		return "", s.fail(ctx, a, o, StepTokenRequested, refuse(InvalidRequest, "This offer has no transaction code, but one was sent."))
	}
	ctx = context.WithoutCancel(ctx) // hanging up must not undo the count of a wrong code
	var refusal *fault.Error
	if o.NeedsTxCode() {
		// A wrong code must commit, to stay counted, and so is a result rather than an error.
		refusal, err = db.InTx(ctx, s.DB, func(tx bun.Tx) (*fault.Error, error) {
			if refusal, err := s.checkTxCode(ctx, tx, a, txCode); refusal != nil || err != nil {
				return refusal, err
			}
			return s.spendCode(ctx, tx, a, o)
		})
	} else {
		refusal, err = s.spendCode(ctx, s.DB, a, o)
	}
	if err != nil {
		return "", err
	}
	if refusal != nil {
		return "", refusal
	}
	return s.sign(i, asToken, token, s.Now().Add(TokenLife)), nil
}

func (s *Service) spendCode(ctx context.Context, q bun.IDB, a Attempt, o offer.Offer) (*fault.Error, error) {
	won, err := s.advance(ctx, q, a, o, TokenIssued, event.Change{
		SQL: `UPDATE wallet_attempts SET code_used_at = $1, updated_at = $1, step = $2
			WHERE token_hash = $3 AND code_used_at IS NULL AND ended_at IS NULL RETURNING true`,
		Args: []any{s.Now(), StepTokenCreated, a.TokenHash},
	})
	if !won {
		return errCodeUsed, err
	}
	return nil, err
}

func (s *Service) checkTxCode(ctx context.Context, tx bun.Tx, a Attempt, txCode string) (*fault.Error, error) {
	o, err := s.offers.Lock(ctx, tx, a.Offer)
	if err != nil {
		return nil, err
	}
	if o.TxCodeLocked() {
		return refuse(InvalidGrant, "This offer is locked after %d wrong transaction codes. Ask the issuer for a new code.", offer.MaxTxCodeFailures), nil
	}
	if right, err := s.offers.TryTxCode(ctx, tx, o, txCode); right || err != nil {
		return nil, err
	}
	refusal := refuse(InvalidGrant, "The transaction code is wrong (try %d of %d).", o.TxCodeFailures+1, offer.MaxTxCodeFailures)
	return refusal, s.recordFailure(ctx, tx, a, o, StepTokenRequested, refusal)
}

// authorise finds the attempt that an access token was issued for.
func (s *Service) authorise(ctx context.Context, i Issuer, accessToken secret.Token, outline offer.Outline, also ...db.Statement) (Attempt, offer.Offer, error) {
	token, fresh := s.open(i, asToken, accessToken)
	a, o, err := s.find(ctx, i, token, outline, refuse(InvalidToken, "The access token is missing or not one of ours."), also...)
	if err == nil && !fresh {
		err = s.fail(ctx, a, o, StepError, refuse(InvalidToken, "The access token has expired: it lasts five minutes."))
	}
	return a, o, err
}
