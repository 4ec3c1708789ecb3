package webhook

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// MaxEndpoints is how many an organisation may have.
const MaxEndpoints = 20

// EndpointID names an endpoint.
type EndpointID = id.Of[Endpoint]

// Endpoint is an address that has asked for events.
type Endpoint struct {
	bun.BaseModel `bun:"table:webhook_endpoints,alias:endpoint"`

	ID          EndpointID  `bun:"id,pk"`
	Org         id.Org      `bun:"org_id"`
	URL         string      `bun:"url"`
	Events      []Kind      `bun:"events,array"`
	Style       Style       `bun:"style"`
	SealedKeys  []byte      `bun:"sealed_keys"`
	RotatedAt   time.Time   `bun:"rotated_at,nullzero"`
	SucceededAt time.Time   `bun:"succeeded_at,nullzero"`
	FailedAt    time.Time   `bun:"failed_at,nullzero"`
	PausedAt    time.Time   `bun:"paused_at,nullzero"`
	PauseReason PauseReason `bun:"pause_reason,nullzero"`
	CreatedAt   time.Time   `bun:"created_at"`
}

// Paused reports whether deliveries are held back.
func (e Endpoint) Paused() bool { return !e.PausedAt.IsZero() }

// Failing reports whether the latest attempt failed.
func (e Endpoint) Failing() bool { return e.FailedAt.After(e.SucceededAt) }

func (e Endpoint) event(happened event.Type) event.Event {
	return event.Event{Type: happened, Subject: string(e.ID)}
}

// Input is an endpoint as an admin edits it. The style is read only when it is created.
type Input struct {
	URL    string
	Events []Kind
	Style  Style
}

// apply checks the input and copies it into e.
func (s *Service) apply(in Input, e *Endpoint) error {
	var c fault.Check
	url, err := s.guard.CheckURL("url", in.URL)
	c.Merge(err)
	if !slices.Contains(Styles, e.Style) {
		c.Add("style", "The style must be standard, encrypted or access.")
	}
	if e.Style == Access && len(in.Events) == 0 {
		in.Events = []Kind{AccessCredential}
	}
	e.URL = url
	e.Events = slices.DeleteFunc(slices.Clone(Kinds), func(k Kind) bool { return !slices.Contains(in.Events, k) })
	unknown := slices.IndexFunc(in.Events, func(k Kind) bool { return !slices.Contains(Kinds, k) })
	switch {
	case unknown >= 0:
		c.Add("events", "There is no event named %.64q. The events are %v.", in.Events[unknown], Kinds)
	case len(e.Events) == 0:
		c.Add("events", "Choose at least one of the events.")
	case e.Style == Access && !slices.Equal(e.Events, []Kind{AccessCredential}):
		c.Add("events", "The access style carries only the event access_credential. Add another webhook for the rest.")
	}
	return c.Err()
}

// Create adds an endpoint. Its keys are returned this once.
func (s *Service) Create(ctx context.Context, by account.Actor, in Input) (Endpoint, Keys, error) {
	if err := by.Require(account.Admin); err != nil {
		return Endpoint{}, Keys{}, err
	}
	e := Endpoint{ID: id.New[EndpointID](), Org: by.Org.ID, Style: cmp.Or(in.Style, Standard), CreatedAt: s.Now()}
	if err := s.apply(in, &e); err != nil {
		return Endpoint{}, Keys{}, err
	}
	keys, err := newKeyring(e.Style)
	if err != nil {
		return Endpoint{}, Keys{}, err
	}
	e.SealedKeys = s.sealKeys(keys)
	return e, keys.Keys, db.Do(ctx, s.DB, func(tx bun.Tx) error {
		if err := account.LockOrg(ctx, tx, e.Org); err != nil {
			return err
		}
		count, err := tx.NewSelect().Model((*Endpoint)(nil)).Where("org_id = ?", e.Org).Count(ctx)
		if err != nil {
			return fmt.Errorf("count the webhooks: %w", err)
		}
		if count >= MaxEndpoints {
			return fault.OverLimit("An organisation can have at most %d webhooks. Delete one first.", MaxEndpoints)
		}
		if _, err := tx.NewInsert().Model(&e).Returning("NULL").Exec(ctx); err != nil {
			return fmt.Errorf("store the webhook: %w", err)
		}
		return s.Events.Record(ctx, tx, by.Source(), e.event(Created))
	})
}

// Endpoints lists the organisation's endpoints, the oldest first.
func (s *Service) Endpoints(ctx context.Context, by account.Actor) ([]Endpoint, error) {
	if err := by.Require(account.Admin); err != nil {
		return nil, err
	}
	endpoints := []Endpoint{}
	err := s.DB.NewSelect().Model(&endpoints).Where("org_id = ?", by.Org.ID).Order("id").Scan(ctx)
	if err != nil {
		return endpoints, fmt.Errorf("list the webhooks: %w", err)
	}
	return endpoints, nil
}

// Endpoint returns one of them.
func (s *Service) Endpoint(ctx context.Context, by account.Actor, endpoint EndpointID) (Endpoint, error) {
	if err := by.Require(account.Admin); err != nil {
		return Endpoint{}, err
	}
	return oneEndpoint(ctx, s.DB.NewSelect(), by.Org.ID, endpoint)
}

func oneEndpoint(ctx context.Context, query *bun.SelectQuery, org id.Org, endpoint EndpointID) (e Endpoint, err error) {
	err = query.Model(&e).Where("org_id = ? AND id = ?", org, endpoint).Scan(ctx)
	if err != nil {
		return e, fault.IfMissing(fmt.Errorf("load the webhook: %w", err), "There is no such webhook.")
	}
	return e, nil
}

// administer runs change for an admin, with the endpoint locked. An endpoint is locked before its deliveries.
func (s *Service) administer(ctx context.Context, by account.Actor, endpoint EndpointID, change func(bun.Tx, *Endpoint) error) (Endpoint, error) {
	if err := by.Require(account.Admin); err != nil {
		return Endpoint{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Endpoint, error) {
		e, err := oneEndpoint(ctx, tx.NewSelect().For("UPDATE"), by.Org.ID, endpoint)
		if err != nil {
			return e, err
		}
		err = change(tx, &e)
		return e, err
	})
}

func (s *Service) save(ctx context.Context, tx bun.Tx, source event.Source, e *Endpoint, happened event.Event) error {
	if _, err := tx.NewUpdate().Model(e).WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("save the webhook: %w", err)
	}
	return s.Events.Record(ctx, tx, source, happened)
}

// Update changes an endpoint's address and events. Deliveries that wait go to the new address.
func (s *Service) Update(ctx context.Context, by account.Actor, endpoint EndpointID, in Input) (Endpoint, error) {
	return s.administer(ctx, by, endpoint, func(tx bun.Tx, e *Endpoint) error {
		if err := s.apply(in, e); err != nil {
			return err
		}
		return s.save(ctx, tx, by.Source(), e, e.event(Updated))
	})
}

// Rotate replaces an endpoint's keys, and returns the new ones this once.
func (s *Service) Rotate(ctx context.Context, by account.Actor, endpoint EndpointID) (Endpoint, Keys, error) {
	var keys keyring
	e, err := s.administer(ctx, by, endpoint, func(tx bun.Tx, e *Endpoint) error {
		old, err := s.openKeys(*e)
		if err != nil {
			return err
		}
		keys, err = newKeyring(e.Style)
		if err != nil {
			return err
		}
		if e.Style == Standard {
			keys.Previous = old.Secret
		}
		e.SealedKeys = s.sealKeys(keys)
		e.RotatedAt = s.Now()
		return s.save(ctx, tx, by.Source(), e, e.event(Rotated))
	})
	return e, keys.Keys, err
}

// Delete removes an endpoint with its log. What waits is not sent.
func (s *Service) Delete(ctx context.Context, by account.Actor, endpoint EndpointID) error {
	_, err := s.administer(ctx, by, endpoint, func(tx bun.Tx, e *Endpoint) error {
		if err := s.abandonLinks(ctx, tx, *e, endpointDeleted); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, `WITH log AS (DELETE FROM webhook_deliveries WHERE endpoint_id = ?0)
			DELETE FROM webhook_endpoints WHERE id = ?0`, e.ID)
		if err != nil {
			return fmt.Errorf("delete the webhook: %w", err)
		}
		return s.Events.Record(ctx, tx, by.Source(), e.event(Deleted))
	})
	return err
}
