package webhook

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// linkAttempts take about 13 minutes, after which another channel should have its turn.
const linkAttempts = 5

// Link is a payload that holds a bearer link. It is sealed until its delivery ends, and then erased.
// The log shows neither it nor the receiver's answer, and it cannot be sent again.
type Link struct {
	Ref    string    // comes back in each Outcome
	Person id.Person // optional; lets Erase find it
	Data   any       // the payload's "data", to be encoded as JSON
}

// Outcome is the result of one attempt at a Link.
type Outcome struct {
	Org id.Org
	Ref string
	// State is Delivered, Pending if it will be tried again, or Failed.
	State State
	// Rejected marks a failure that trying again could not mend, as opposed to running out of attempts.
	Rejected bool
	Reason   Problem // fit to store and show
	Attempts int
}

// Listener hears of outcomes in the transaction that records them. If it fails, the link is sent again.
type Listener func(ctx context.Context, tx bun.Tx, outcomes []Outcome) error

// OnLinkOutcome registers a listener. Call it while wiring.
func (s *Service) OnLinkOutcome(listen Listener) { s.listeners = append(s.listeners, listen) }

// SendLinks queues links, if tx commits, for the oldest endpoint that asks for InvitationLink and is not paused.
// If there is none it queues nothing and returns false.
func (s *Service) SendLinks(ctx context.Context, tx bun.Tx, org id.Org, links ...Link) (queued bool, err error) {
	var e Endpoint
	err = tx.NewSelect().Model(&e).Where("org_id = ? AND ? = ANY (events) AND paused_at IS NULL", org, InvitationLink).
		Order("id").Limit(1).For("KEY SHARE").Scan(ctx)
	if db.IsMissing(err) {
		return false, nil
	}
	if err != nil {
		return false, fmt.Errorf("find the webhook for links: %w", err)
	}
	deliveries := make([]Delivery, len(links))
	for i, link := range links {
		data := func() (any, error) { return link.Data, nil }
		deliveries[i], err = s.prepare(e, Event{Kind: InvitationLink, Person: link.Person, Ref: link.Ref, Data: data})
		if err != nil {
			return false, err
		}
	}
	return true, s.queue(ctx, tx, deliveries...)
}

// CancelLinks drops unsent links, which then have no outcome. One that is just being sent may still arrive.
func (s *Service) CancelLinks(ctx context.Context, tx bun.Tx, refs ...string) error {
	if len(refs) == 0 {
		return nil
	}
	_, err := tx.ExecContext(ctx, "DELETE FROM webhook_deliveries WHERE ref IN (?) AND event = ? AND state = 'pending'",
		bun.List(refs), InvitationLink)
	if err != nil {
		return fmt.Errorf("cancel unsent links: %w", err)
	}
	return nil
}

// abandonLinks fails the links that wait for an endpoint, so that their next channel is tried.
func (s *Service) abandonLinks(ctx context.Context, tx bun.Tx, e Endpoint, reason Problem) error {
	var ended []Delivery
	err := tx.NewRaw(`UPDATE webhook_deliveries SET state = 'failed', sealed_payload = NULL, next_attempt_at = NULL
		WHERE endpoint_id = ? AND event = ? AND state = 'pending' RETURNING ref, round_attempts`, e.ID, InvitationLink).Scan(ctx, &ended)
	if err != nil {
		return fmt.Errorf("fail unsent links: %w", err)
	}
	if len(ended) == 0 {
		return nil
	}
	return s.notifyListeners(ctx, tx, slice.Map(ended, func(d Delivery) Outcome {
		return Outcome{Org: e.Org, Ref: d.Ref, State: Failed, Rejected: true, Reason: reason, Attempts: d.RoundAttempts}
	})...)
}

func (s *Service) notifyListeners(ctx context.Context, tx bun.Tx, outcomes ...Outcome) error {
	for _, listen := range s.listeners {
		if err := listen(ctx, tx, outcomes); err != nil {
			return err
		}
	}
	return nil
}
