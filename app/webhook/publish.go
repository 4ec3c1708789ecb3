package webhook

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

const payloadPurpose secret.Purpose = "webhook-payload"

// Event is something to tell the endpoints that asked for its kind.
type Event struct {
	Kind   Kind
	Person id.Person // whom the payload is about, so that Erase finds it
	// Data returns the payload's "data", to be encoded as JSON. It is called only if an endpoint wants the event.
	Data func() (any, error)
	// Ref replaces Data for a kind that has a Renderer.
	Ref string
	// Change is what the access style says in place of Data. An AccessCredential event needs both.
	Change Change
}

// Renderer makes a whole body when it is sent, outside any transaction. It must give the same one each time.
type Renderer func(ctx context.Context, org id.Org, ref string) ([]byte, error)

// RenderWith leaves the bodies of a kind to render, for those too costly to make with the change. Call it while wiring.
func (s *Service) RenderWith(kind Kind, render Renderer) { s.renderers[kind] = render }

// envelope has both the eventType of a decision event and the type that Standard Webhooks recommends.
type envelope struct {
	EventType Kind      `json:"eventType"`
	Type      Kind      `json:"type"`
	Timestamp time.Time `json:"timestamp"`
	Data      any       `json:"data"`
}

// Publish queues each event, if tx commits, for every endpoint that asked for it. If none did, it costs one small query.
func (s *Service) Publish(ctx context.Context, tx bun.Tx, org id.Org, events ...Event) error {
	if len(events) == 0 {
		return nil
	}
	var endpoints []Endpoint
	if err := db.Now(ctx, tx, endpointsOf(org, &endpoints)); err != nil {
		return err
	}
	return s.fanOut(ctx, tx, endpoints, events)
}

func endpointsOf(org id.Org, endpoints *[]Endpoint) db.Statement {
	return db.Statement{
		Doing: "find the webhook endpoints",
		SQL:   "SELECT id::text, events, style FROM webhook_endpoints WHERE org_id = $1",
		Args:  []any{org},
		Read: func(rows pgx.Rows) (err error) {
			*endpoints, err = pgx.CollectRows(rows, func(row pgx.CollectableRow) (Endpoint, error) {
				e := Endpoint{Org: org}
				err := row.Scan(&e.ID, &e.Events, &e.Style)
				return e, err
			})
			return err
		},
	}
}

func (s *Service) fanOut(ctx context.Context, tx bun.Tx, endpoints []Endpoint, events []Event) error {
	var deliveries []Delivery
	for _, e := range events {
		if e.Data != nil {
			e.Data = sync.OnceValues(e.Data)
		}
		for _, endpoint := range endpoints {
			if !slices.Contains(endpoint.Events, e.Kind) {
				continue
			}
			d, err := s.prepare(endpoint, e)
			if err != nil {
				return err
			}
			deliveries = append(deliveries, d)
		}
	}
	return s.queue(ctx, tx, deliveries...)
}

func (s *Service) prepare(endpoint Endpoint, e Event) (d Delivery, err error) {
	now := s.Now()
	d = Delivery{
		ID: id.New[DeliveryID](), Org: endpoint.Org, Endpoint: endpoint.ID, Kind: e.Kind, Person: e.Person, Ref: e.Ref,
		State: Pending, QueuedAt: now, NextAttemptAt: now, CreatedAt: now,
	}
	if s.renderers[e.Kind] != nil {
		return d, nil
	}
	var body []byte
	if endpoint.Style == Access {
		d.Ref = e.Change.ResourceID
		body, err = e.Change.body(d.ID)
	} else {
		body, err = e.body(now)
	}
	if err != nil {
		return d, fmt.Errorf("make the payload of %s: %w", e.Kind, err)
	}
	d.SealedPayload = s.Master.Seal(payloadPurpose, body)
	return d, nil
}

func (e Event) body(now time.Time) ([]byte, error) {
	data, err := e.Data()
	if err != nil {
		return nil, err
	}
	return json.Marshal(envelope{EventType: e.Kind, Type: e.Kind, Timestamp: now.UTC(), Data: data})
}

func (s *Service) queue(ctx context.Context, tx bun.Tx, deliveries ...Delivery) error {
	for part := range slices.Chunk(deliveries, 1000) {
		if _, err := tx.NewInsert().Model(&part).Returning("NULL").Exec(ctx); err != nil {
			return fmt.Errorf("store deliveries: %w", err)
		}
	}
	return s.addJobs(ctx, tx, deliveries)
}

func (s *Service) addJobs(ctx context.Context, tx bun.Tx, deliveries []Delivery) error {
	return s.Jobs.AddMany(ctx, tx, slice.Map(deliveries, func(d Delivery) river.InsertManyParams {
		return river.InsertManyParams{Args: deliverArgs{Org: d.Org, Endpoint: d.Endpoint, Delivery: d.ID, Round: d.Round}}
	}))
}

// body is what a delivery says, before its style wraps it.
func (s *Service) body(ctx context.Context, d Delivery) ([]byte, error) {
	if render := s.renderers[d.Kind]; render != nil {
		return render(ctx, d.Org, d.Ref)
	}
	return s.Master.Open(payloadPurpose, d.SealedPayload)
}

// Describe gives the "data" of the webhooks about events, one for each and in their order.
type Describe func(context.Context, bun.Tx, []event.Event) ([]any, error)

// Publishing is a follower that publishes each of its events under the event's own name.
// They are described together, and only if an endpoint wants them.
func (s *Service) Publishing(describe Describe) event.Follower {
	return func(ctx context.Context, tx bun.Tx, events []event.Event) error {
		described := sync.OnceValues(func() ([]any, error) { return describe(ctx, tx, events) })
		published := make([]Event, len(events))
		for i, e := range events {
			published[i] = Event{Kind: Kind(e.Type), Person: e.Person, Data: func() (any, error) {
				data, err := described()
				if err != nil {
					return nil, err
				}
				return data[i], nil
			}}
		}
		return s.Publish(ctx, tx, events[0].Org, published...)
	}
}
