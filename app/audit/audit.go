package audit

import (
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
)

// Service reads events.
type Service struct {
	platform.Deps
	accounts *account.Service
}

// New returns the service.
func New(deps platform.Deps, accounts *account.Service) *Service { return &Service{deps, accounts} }

// Trail returns one page of the organisation's events, the newest first, to admins and auditors.
func (s *Service) Trail(ctx context.Context, by account.Actor, f event.Filter) ([]event.Entry, error) {
	entries, err := s.find(ctx, by, f)
	if err != nil {
		return nil, err
	}
	return entries, s.dropDeletedOffers(ctx, entries)
}

// dropDeletedOffers clears the ids of offers that are gone, so that a page does not link to them.
func (s *Service) dropDeletedOffers(ctx context.Context, entries []event.Entry) error {
	var named, found []id.Offer
	for _, e := range entries {
		if e.Offer != "" {
			named = append(named, e.Offer)
		}
	}
	if len(named) == 0 {
		return nil
	}
	err := s.DB.NewRaw("SELECT id FROM offers WHERE id IN (?)", bun.List(named)).Scan(ctx, &found)
	if err != nil {
		return fmt.Errorf("look for the offers that events name: %w", err)
	}
	for i, e := range entries {
		if !slices.Contains(found, e.Offer) {
			entries[i].Offer = ""
		}
	}
	return nil
}

func (s *Service) find(ctx context.Context, by account.Actor, f event.Filter) ([]event.Entry, error) {
	if err := by.Require(account.Auditor); err != nil {
		return nil, err
	}
	f.Org = by.Org.ID
	return event.Find(ctx, s.DB, f)
}

// mechanics are the steps of sending and collecting that went as they should. They are on the offer's own page.
var mechanics = []event.Type{"delivery.queued", "wallet.offered", "wallet.offer_read", "wallet.token_issued", "wallet.credential_accepted"}

// Timeline returns what happened to a person, and to the offers and invitations sent to them, the newest first.
// An issuer sees only the events about types in their scopes.
func (s *Service) Timeline(ctx context.Context, by account.Actor, person id.Person, w paging.Window) (paging.List[event.Entry], error) {
	p, err := s.accounts.Person(ctx, by, person)
	if err != nil {
		return paging.List[event.Entry]{}, err
	}
	var entries []event.Entry
	query := event.Select(s.DB, event.Filter{Org: p.Org}, &entries).Apply(by.Readable("e.type_id")).
		Where(`e.id = ANY (ARRAY(SELECT id FROM events WHERE person_id = ?0 UNION SELECT id FROM events WHERE offer_id = ANY (ARRAY(
			SELECT id FROM offers WHERE person_id = ?0
			UNION SELECT id FROM offers WHERE org_id = ?1 AND person_id IS NULL AND lower(email) = lower(?2)))
			UNION SELECT id FROM events WHERE invitation_id = ANY (ARRAY(
			SELECT id FROM invitations WHERE org_id = ?1 AND offer_id IS NULL AND email IS NOT NULL AND lower(email) = lower(?2)))))`, p.ID, p.Org, p.Email).
		Where("e.type NOT IN (?)", bun.List(mechanics)).
		OrderExpr("e.at DESC, e.id DESC")
	list, err := paging.Page(ctx, query, &entries, w)
	if err != nil {
		return list, err
	}
	return list, s.dropDeletedOffers(ctx, list.Items)
}

// OfGrant returns the latest events of a grant and of its offers, the newest first.
func (s *Service) OfGrant(ctx context.Context, by account.Actor, g grant.Grant) ([]event.Entry, error) {
	var entries []event.Entry
	err := event.Select(s.DB, event.Filter{Org: by.Org.ID}, &entries).Apply(by.Readable("e.type_id")).
		Where(`e.id = ANY (ARRAY(SELECT id FROM events WHERE subject_id = ?0
			UNION SELECT id FROM events WHERE offer_id = ANY (ARRAY(SELECT id FROM offers WHERE grant_id = ?0))))`, g.ID).
		Where("e.type NOT IN (?)", bun.List(mechanics)).
		OrderExpr("e.at DESC, e.id DESC").Limit(100).Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the events of a grant: %w", err)
	}
	return entries, nil
}
