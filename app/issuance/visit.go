package issuance

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype/zeronull"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/db"
)

// visit is what one request of a wallet is about: its attempt and that attempt's offer.
type visit struct {
	attempt Attempt
	offer   offer.Summary
}

func (v visit) source() event.Source { return event.From(v.offer.OrgID, event.ByRecipient) }

func (v visit) event(happened event.Type) event.Event { return v.attempt.event(happened, v.offer) }

// isAt reports whether the visit was found, and belongs to the issuer that the wallet called.
func (v visit) isAt(i Issuer) bool {
	return v.offer.ID != "" && i == Issuer{v.offer.OrgSlug, v.attempt.Version}
}

const (
	selectVisit = "SELECT " + offer.SummaryColumns + `,
			coalesce(a.invitation_id::text, ''), a.version, a.step, a.expires_at, a.code_used_at, a.ended_at
		FROM ` + offer.SummaryTables + " JOIN wallet_attempts a ON a.offer_id = o.id WHERE a.token_hash = $1"
	lockVisit = selectVisit + " FOR NO KEY UPDATE OF a"
)

// readVisit is the statement that fills v, by selectVisit or lockVisit. An unknown token leaves v empty.
func (s *Service) readVisit(query string, token secret.Token, v *visit) db.Statement {
	*v = visit{attempt: Attempt{TokenHash: token.Hash()}}
	a := &v.attempt
	return db.Statement{
		Doing: "read the attempt", SQL: query, Args: []any{a.TokenHash},
		Read: func(rows pgx.Rows) (err error) {
			if !rows.Next() {
				return nil
			}
			v.offer, err = s.offers.ScanSummary(rows,
				&a.Invitation, &a.Version, &a.Step, &a.ExpiresAt, (*zeronull.Timestamptz)(&a.CodeUsedAt), (*zeronull.Timestamptz)(&a.EndedAt))
			a.Offer = v.offer.ID
			return err
		},
	}
}

// authorise reads the visit that an access token was issued for, in one round trip with any other statements.
func (s *Service) authorise(ctx context.Context, i Issuer, accessToken secret.Token, also ...db.Statement) (visit, error) {
	token, fresh := s.open(i, asToken, accessToken)
	var v visit
	if err := db.Now(ctx, s.DB, append(also, s.readVisit(selectVisit, token, &v))...); err != nil {
		return visit{}, err
	}
	if !v.isAt(i) {
		return visit{}, s.Throttle.Unknown(ctx, refuse(InvalidToken, "The access token is missing or not one of ours."))
	}
	if !fresh {
		return visit{}, s.fail(ctx, v, StepError, refuse(InvalidToken, "The access token has expired: it lasts five minutes."))
	}
	return v, nil
}

// failure is a refusal that belongs on the offer's timeline, with the step at which it leaves the attempt.
type failure struct {
	step    Step
	refusal *fault.Error
}

func (f failure) Error() string { return f.refusal.Error() }

var errUnknownToken = errors.New("the token is unknown, or another issuer's")

// lock reads a visit and holds its attempt's row, so that of several requests for one attempt each sees what the last one did.
func (s *Service) lock(ctx context.Context, tx bun.Tx, i Issuer, token secret.Token, v *visit) error {
	if err := db.Now(ctx, tx, s.readVisit(lockVisit, token, v)); err != nil {
		return err
	}
	if !v.isAt(i) {
		return errUnknownToken
	}
	return nil
}

// explain answers for a step whose transaction has failed. An unknown token counts as a guess, and a failure goes on the timeline.
func (s *Service) explain(ctx context.Context, v visit, err, unknown error) error {
	if errors.Is(err, errUnknownToken) {
		return s.Throttle.Unknown(ctx, unknown)
	}
	if failed, ok := errors.AsType[failure](err); ok {
		return s.fail(ctx, v, failed.step, failed.refusal)
	}
	return err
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
