package webhook

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// Waits come between the attempts at a delivery. They add up to three days.
var Waits = []time.Duration{
	5 * time.Second, 30 * time.Second, 2 * time.Minute, 10 * time.Minute, 30 * time.Minute,
	time.Hour, 2 * time.Hour, 4 * time.Hour, 8 * time.Hour, 9 * time.Hour, 12 * time.Hour, 12 * time.Hour, 12 * time.Hour, 12 * time.Hour,
}

var never time.Time

type deliverArgs struct {
	Org      id.Org     `json:"org"`
	Endpoint EndpointID `json:"endpoint"`
	Delivery DeliveryID `json:"delivery"`
	Round    int        `json:"round"`
}

func (deliverArgs) Kind() string { return "webhook.deliver" }

// deliver makes one attempt. A receiver's failure snoozes the job, which leaves River's own retries for failures of ours.
func (s *Service) deliver(ctx context.Context, args deliverArgs) error {
	release, retryIn := s.limiters.of(args.Endpoint).acquire()
	if release == nil {
		return river.JobSnooze(retryIn)
	}
	defer release()
	wait, err := s.attempt(ctx, args)
	if db.IsMissing(err) || fault.Is(err, fault.KindNotFound) { // deleted, erased, held or sent again meanwhile
		return nil
	}
	if err != nil {
		return err
	}
	if wait > 0 {
		return river.JobSnooze(wait)
	}
	return nil
}

// attempt returns the wait before the next one, or zero if there is to be none.
func (s *Service) attempt(ctx context.Context, args deliverArgs) (time.Duration, error) {
	e, err := oneEndpoint(ctx, s.DB.NewSelect(), args.Org, args.Endpoint)
	if err != nil {
		return 0, err
	}
	if e.Paused() {
		e, err = s.holdIfPaused(ctx, e)
		if err != nil {
			return 0, err
		}
	}
	if e.Paused() {
		return 0, nil
	}
	var d Delivery
	err = s.DB.NewRaw(`UPDATE webhook_deliveries SET round_attempts = round_attempts + 1
		WHERE id = ? AND round = ? AND state = 'pending' RETURNING *`, args.Delivery, args.Round).Scan(ctx, &d)
	if err != nil {
		return 0, fmt.Errorf("count the attempt: %w", err)
	}
	a, err := s.call(ctx, e, d)
	if err != nil {
		return 0, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (time.Duration, error) { return s.record(ctx, tx, d, a) })
}

// holdIfPaused looks again under the lock, so that nothing is set aside just after the endpoint was resumed.
func (s *Service) holdIfPaused(ctx context.Context, seen Endpoint) (Endpoint, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Endpoint, error) {
		e, err := oneEndpoint(ctx, tx.NewSelect().For("NO KEY UPDATE"), seen.Org, seen.ID)
		if err != nil {
			return e, err
		}
		if !e.Paused() {
			return e, nil
		}
		return e, s.hold(ctx, tx, e)
	})
}

// after says where an attempt leaves a delivery.
func (d Delivery) after(a Attempt) (State, time.Duration) {
	switch {
	case a.OK():
		return Delivered, 0
	case d.Kind == Test, d.RoundAttempts > len(Waits):
		return Failed, 0
	case d.Kind == InvitationLink && (a.rejected() || d.RoundAttempts >= linkAttempts):
		return Failed, 0
	}
	return Pending, Waits[d.RoundAttempts-1]
}

// record logs an attempt, moves its delivery on, and pauses an endpoint that does not work.
func (s *Service) record(ctx context.Context, tx bun.Tx, d Delivery, a Attempt) (wait time.Duration, err error) {
	var e Endpoint
	column := bun.Ident("failed_at")
	if a.OK() {
		column = "succeeded_at"
	}
	if err := tx.NewRaw("UPDATE webhook_endpoints SET ? = ? WHERE id = ? RETURNING *", column, s.Now(), d.Endpoint).Scan(ctx, &e); err != nil {
		return 0, fmt.Errorf("note the endpoint's latest result: %w", err)
	}
	var current Delivery
	if err := tx.NewRaw("SELECT state, round FROM webhook_deliveries WHERE id = ? FOR NO KEY UPDATE", d.ID).Scan(ctx, &current); err != nil {
		return 0, fmt.Errorf("lock the delivery: %w", err)
	}
	if _, err := tx.NewInsert().Model(&a).Returning("NULL").Exec(ctx); err != nil {
		return 0, fmt.Errorf("log the attempt: %w", err)
	}
	// An admin may have paused the endpoint, or sent the delivery again, during the call.
	if current.Round != d.Round || current.State == Failed || (current.State == Held && !a.OK()) {
		return 0, nil
	}
	d.State, wait = d.after(a)
	if err := s.saveState(ctx, tx, d, a, wait); err != nil {
		return 0, err
	}
	if e.Paused() || d.Kind == Test {
		return wait, nil
	}
	switch {
	case a.Status == http.StatusGone:
		return 0, s.pauseBroken(ctx, tx, &e, Gone, a)
	case d.State == Failed && d.RoundAttempts > len(Waits) && e.SucceededAt.Before(d.QueuedAt):
		return 0, s.pauseBroken(ctx, tx, &e, KeptFailing, a)
	}
	return wait, nil
}

// saveState stores the delivery's new state, and for a link tells whoever sent it.
func (s *Service) saveState(ctx context.Context, tx bun.Tx, d Delivery, a Attempt, wait time.Duration) error {
	update := tx.NewUpdate().Model(&d).WherePK().Column("state", "next_attempt_at")
	d.NextAttemptAt = never
	if d.State == Pending {
		d.NextAttemptAt = s.Now().Add(wait)
	} else if d.Kind == InvitationLink {
		d.SealedPayload = nil
		update.Column("sealed_payload")
	}
	if _, err := update.Exec(ctx); err != nil {
		return fmt.Errorf("save the delivery's state: %w", err)
	}
	if d.Kind != InvitationLink {
		return nil
	}
	outcome := Outcome{Org: d.Org, Ref: d.Ref, State: d.State, Rejected: a.rejected(), Attempts: d.RoundAttempts}
	if !a.OK() {
		outcome.Reason = a.result()
	}
	return s.notifyListeners(ctx, tx, outcome)
}
