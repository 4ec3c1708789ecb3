package grant

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
)

// Grant returns a grant to staff who may read its type.
func (s *Service) Grant(ctx context.Context, by account.Actor, grant id.Grant) (Grant, error) {
	g, err := s.LoadGrant(ctx, s.DB, by.Org.ID, grant)
	if err != nil {
		return g, err
	}
	return g, g.Type.RequireReader(by)
}

// MyGrant returns one of the actor's own grants.
func (s *Service) MyGrant(ctx context.Context, by account.Actor, grant id.Grant) (Grant, error) {
	g, err := s.LoadGrant(ctx, s.DB, by.Org.ID, grant)
	if err != nil {
		return Grant{}, err
	}
	if g.PersonID != by.Person {
		return Grant{}, fault.NotFound("There is no such credential.")
	}
	return g, nil
}

// History returns every grant a person has had, the newest first, to them or to staff.
// Of a type outside an issuer's scopes they see that it was held, but not its claims or why it was revoked.
func (s *Service) History(ctx context.Context, by account.Actor, person id.Person) ([]Grant, error) {
	if _, err := s.accounts.Person(ctx, by, person); err != nil {
		return nil, err
	}
	grants := []Grant{}
	err := s.DB.NewSelect().Model(&grants).Apply(withNames).Where("g.person_id = ?", person).Order("g.granted_at DESC", "g.id DESC").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the person's grants: %w", err)
	}
	for i := range grants {
		g := &grants[i]
		g.applyExpiry(s.Now())
		if person != by.Person && !by.MayRead(g.TypeID) {
			g.Claims, g.RevocationReason = nil, ""
		}
	}
	return grants, nil
}

// Expiring stands for the active grants in their last RenewalDays, in a Filter. No grant has it as its status.
const Expiring = "expiring"

// Filter narrows the list of grants.
type Filter struct {
	Search string
	Type   id.Type
	Status Status
}

// Grants lists the grants that the actor may read: the newest first, or the expiring ones soonest first.
func (s *Service) Grants(ctx context.Context, by account.Actor, f Filter, w paging.Window) (paging.List[Grant], error) {
	if err := by.Require(account.Issuer, account.Auditor); err != nil {
		return paging.List[Grant]{}, err
	}
	now := s.Now()
	var grants []Grant
	query := s.DB.NewSelect().Model(&grants).Relation("Person").Relation("Type").Where("g.org_id = ?", by.Org.ID).
		Apply(by.Readable("g.type_id"), account.Matching("person", f.Search))
	if f.Type != "" {
		query.Where("g.type_id = ?", f.Type)
	}
	order := "g.granted_at DESC, g.id DESC"
	switch f.Status {
	case "":
	case Active:
		query.Apply(ActiveAt(now))
	case Expiring:
		query.Apply(s.expiring(by.Org))
		order = "g.expires_at, g.id"
	case Expired:
		query.Where("g.status = 'expired' OR (g.status = 'active' AND g.expires_at <= ?)", now)
	case Revoked, Superseded:
		query.Where("g.status = ?", f.Status)
	default: // no grant has any other status
		query.Where("false")
	}
	list, err := paging.Page(ctx, query.OrderExpr(order), &grants, w)
	if err != nil {
		return list, fmt.Errorf("list grants: %w", err)
	}
	for i := range list.Items {
		list.Items[i].applyExpiry(now)
	}
	return list, nil
}

func (s *Service) expiring(org account.Org) func(*bun.SelectQuery) *bun.SelectQuery {
	return func(q *bun.SelectQuery) *bun.SelectQuery {
		return q.Where("g.status = 'active' AND g.expires_at > ? AND g.expires_at <= ?", s.Now(), org.EndOfDay(s.Now(), RenewalDays))
	}
}
