package issuance

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5/pgtype/zeronull"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/db"
)

// visit is what one request of a wallet is about: its attempt and that attempt's offer, read without a lock.
type visit struct {
	attempt Attempt
	offer   offer.Summary
}

func (v visit) source() event.Source { return event.From(v.offer.OrgID, event.ByRecipient) }

func (v visit) event(happened event.Type) event.Event { return v.attempt.event(happened, v.offer) }

// find reads a visit, in one round trip with any other statements.
// A token that is missing, or another issuer's, counts as a guess and gives the refusal unknown.
func (s *Service) find(ctx context.Context, i Issuer, token secret.Token, unknown error, also ...db.Statement) (visit, error) {
	if token == "" {
		return visit{}, s.Throttle.Unknown(ctx, unknown)
	}
	v := visit{attempt: Attempt{TokenHash: token.Hash()}}
	a := &v.attempt
	readAttempt := db.Statement{
		Doing: "read the attempt",
		SQL: `SELECT offer_id::text, coalesce(invitation_id::text, ''), version, step, expires_at, code_used_at, ended_at
			FROM wallet_attempts WHERE token_hash = $1`,
		Args: []any{a.TokenHash},
		Read: db.Row(&a.Offer, &a.Invitation, &a.Version, &a.Step, &a.ExpiresAt, (*zeronull.Timestamptz)(&a.CodeUsedAt), (*zeronull.Timestamptz)(&a.EndedAt)),
	}
	readOffer := s.offers.ReadSummary(&v.offer, "SELECT offer_id FROM wallet_attempts WHERE token_hash = $1", a.TokenHash)
	if err := db.Now(ctx, s.DB, append(also, readAttempt, readOffer)...); err != nil {
		return visit{}, err
	}
	if v.offer.ID == "" || i != (Issuer{v.offer.OrgSlug, a.Version}) {
		return visit{}, s.Throttle.Unknown(ctx, unknown)
	}
	return v, nil
}

// authorise finds the visit that an access token was issued for.
func (s *Service) authorise(ctx context.Context, i Issuer, accessToken secret.Token, also ...db.Statement) (visit, error) {
	token, fresh := s.open(i, asToken, accessToken)
	v, err := s.find(ctx, i, token, refuse(InvalidToken, "The access token is missing or not one of ours."), also...)
	if err != nil {
		return visit{}, err
	}
	if !fresh {
		return visit{}, s.fail(ctx, v, StepError, refuse(InvalidToken, "The access token has expired: it lasts five minutes."))
	}
	return v, nil
}

// recordedFailures bounds what a wallet in a loop can add to a timeline.
var recordedFailures = throttle.Rule{Name: "wallet-failure", Limit: 20, Window: 24 * time.Hour}

// sameStep is for a failure that leaves the attempt where it is.
const sameStep Step = ""

// fail puts a refusal on the offer's timeline, since wallets show only a generic error, and returns it.
func (s *Service) fail(ctx context.Context, v visit, step Step, refusal *fault.Error) error {
	err := s.Throttle.Take(ctx, recordedFailures, string(v.attempt.TokenHash))
	if fault.Is(err, fault.KindThrottled) {
		return refusal
	}
	if err != nil {
		return err
	}
	if err := db.Do(ctx, s.DB, func(tx bun.Tx) error { return s.recordFailure(ctx, tx, v, step, refusal) }); err != nil {
		return err
	}
	return refusal
}

// recordFailure leaves the step alone where the attempt has moved on, so that a replay cannot mark a good run as failed.
func (s *Service) recordFailure(ctx context.Context, tx bun.Tx, v visit, step Step, refusal *fault.Error) error {
	if step != sameStep {
		_, err := tx.ExecContext(ctx, "UPDATE wallet_attempts SET step = ?, updated_at = ? WHERE token_hash = ? AND step = ? AND ended_at IS NULL",
			step, s.Now(), v.attempt.TokenHash, v.attempt.Step)
		if err != nil {
			return fmt.Errorf("mark the attempt as failed: %w", err)
		}
	}
	failed := v.event(Failed)
	failed.Code, failed.Note = string(refusal.Code), refusal.Error()
	return s.Events.Record(ctx, tx, v.source(), failed)
}
