package webhook

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
)

// DeliveryID names a delivery. It is the webhook-id header of every attempt.
type DeliveryID = id.Of[Delivery]

// State is how far a delivery has come.
type State string

const (
	Pending   State = "pending"
	Held      State = "held" // its endpoint is paused
	Delivered State = "delivered"
	Failed    State = "failed"
)

// States lists them all.
var States = []State{Pending, Held, Delivered, Failed}

// Delivery is one event for one endpoint.
type Delivery struct {
	bun.BaseModel `bun:"table:webhook_deliveries,alias:d"`

	ID             DeliveryID `bun:"id,pk"`
	Org            id.Org     `bun:"org_id"`
	Endpoint       EndpointID `bun:"endpoint_id"`
	Kind           Kind       `bun:"event"`
	Person         id.Person  `bun:"person_id,nullzero"`
	Ref            string     `bun:"ref,nullzero"`
	SealedPayload  []byte     `bun:"sealed_payload,nullzero"`
	State          State      `bun:"state"`
	Round          int        `bun:"round"`
	RoundAttempts  int        `bun:"round_attempts"`
	QueuedAt       time.Time  `bun:"queued_at"`
	NextAttemptAt  time.Time  `bun:"next_attempt_at,nullzero"`
	AcknowledgedAt time.Time  `bun:"acknowledged_at,nullzero"`
	CreatedAt      time.Time  `bun:"created_at"`

	Attempts []Attempt `bun:"rel:has-many,join:id=delivery_id"` // the newest first
}

// Repeatable reports whether an admin can send the delivery again.
func (d Delivery) Repeatable() bool { return d.Kind != InvitationLink }

func withAttempts(q *bun.SelectQuery) *bun.SelectQuery {
	return q.Relation("Attempts", func(q *bun.SelectQuery) *bun.SelectQuery { return q.Order("id DESC") })
}

// Deliveries is an endpoint's log, the newest first. The state may be empty.
func (s *Service) Deliveries(ctx context.Context, by account.Actor, endpoint EndpointID, state State, w paging.Window) (paging.List[Delivery], error) {
	if _, err := s.Endpoint(ctx, by, endpoint); err != nil {
		return paging.List[Delivery]{}, err
	}
	var deliveries []Delivery
	query := s.DB.NewSelect().Model(&deliveries).ExcludeColumn("sealed_payload").Apply(withAttempts).Where("endpoint_id = ?", endpoint)
	if state != "" {
		if !slices.Contains(States, state) {
			return paging.List[Delivery]{}, fault.Field("status", "The status must be pending, held, delivered or failed.")
		}
		query.Where("state = ?", state)
	}
	return paging.Page(ctx, query.Order("created_at DESC", "id DESC"), &deliveries, w)
}

// Delivery returns one entry of an endpoint's log.
func (s *Service) Delivery(ctx context.Context, by account.Actor, endpoint EndpointID, delivery DeliveryID) (d Delivery, err error) {
	if err := by.Require(account.Admin); err != nil {
		return d, err
	}
	err = s.DB.NewSelect().Model(&d).Apply(withAttempts).
		Where("org_id = ? AND endpoint_id = ? AND id = ?", by.Org.ID, endpoint, delivery).Scan(ctx)
	if err != nil {
		return d, fault.IfMissing(fmt.Errorf("load the delivery: %w", err), "There is no such delivery.")
	}
	return d, nil
}

// Payload is what a delivery that the caller may read says, before any encryption. It is nil for a link.
func (s *Service) Payload(ctx context.Context, d Delivery) ([]byte, error) {
	if d.Kind == InvitationLink {
		return nil, nil
	}
	return s.body(ctx, d)
}

var errPaused = fault.Conflict("This webhook is paused. Resume it first.")

// SendTest queues a test event, which is tried once.
func (s *Service) SendTest(ctx context.Context, by account.Actor, endpoint EndpointID) (d Delivery, err error) {
	type test struct {
		Webhook      EndpointID `json:"webhookId"`
		Organisation string     `json:"organisation"`
	}
	_, err = s.administer(ctx, by, endpoint, func(tx bun.Tx, e *Endpoint) (err error) {
		if e.Paused() {
			return errPaused
		}
		d, err = s.prepare(*e, Event{Kind: Test, Data: func() (any, error) { return test{Webhook: e.ID, Organisation: by.Org.Slug}, nil }})
		if err != nil {
			return err
		}
		return s.queue(ctx, tx, d)
	})
	return d, err
}

// SendAgain starts a delivery afresh, under the same id.
func (s *Service) SendAgain(ctx context.Context, by account.Actor, endpoint EndpointID, delivery DeliveryID) (Delivery, error) {
	d, err := s.Delivery(ctx, by, endpoint, delivery)
	if err != nil {
		return d, err
	}
	if !d.Repeatable() {
		return d, fault.Conflict("An invitation's link is not kept, so it cannot be sent again. Send a new invitation.")
	}
	if _, err := s.resend(ctx, by, endpoint, "id = ?", d.ID); err != nil {
		return d, err
	}
	return s.Delivery(ctx, by, endpoint, delivery)
}

// SendFailedAgain starts every failed delivery afresh, and returns how many there were.
func (s *Service) SendFailedAgain(ctx context.Context, by account.Actor, endpoint EndpointID) (int, error) {
	return s.resend(ctx, by, endpoint, "state = 'failed' AND event <> ?", Test)
}

func (s *Service) resend(ctx context.Context, by account.Actor, endpoint EndpointID, condition string, args ...any) (count int, err error) {
	_, err = s.administer(ctx, by, endpoint, func(tx bun.Tx, e *Endpoint) (err error) {
		if e.Paused() {
			return errPaused
		}
		count, err = s.requeue(ctx, tx, *e, condition, args...)
		if err != nil {
			return err
		}
		if count == 0 {
			return nil
		}
		return s.Events.Record(ctx, tx, by.Source(), e.event(Resent))
	})
	return count, err
}

// requeue starts a new round for the deliveries that meet a condition.
func (s *Service) requeue(ctx context.Context, tx bun.Tx, e Endpoint, condition string, args ...any) (int, error) {
	var deliveries []Delivery
	err := tx.NewUpdate().Table("webhook_deliveries").
		Set("state = 'pending', round = round + 1, round_attempts = 0, queued_at = ?0, next_attempt_at = ?0", s.Now()).
		Where("endpoint_id = ? AND event <> ?", e.ID, InvitationLink).Where(condition, args...).
		Returning("id, org_id, endpoint_id, round").Scan(ctx, &deliveries)
	if err != nil {
		return 0, fmt.Errorf("queue deliveries again: %w", err)
	}
	slices.SortFunc(deliveries, func(a, b Delivery) int { return cmp.Compare(a.ID, b.ID) })
	return len(deliveries), s.addJobs(ctx, tx, deliveries)
}
