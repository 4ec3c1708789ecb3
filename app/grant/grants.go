package grant

import (
	"context"
	"fmt"
	"maps"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// Grant returns a grant to staff who may read its type.
func (s *Service) Grant(ctx context.Context, by account.Actor, grant id.Grant) (Grant, error) {
	g, err := s.LoadGrant(ctx, s.DB, by.Org.ID, grant)
	if err != nil {
		return g, err
	}
	return g, g.Type.RequireReader(by)
}

// Several is Grant for any number, each once.
func (s *Service) Several(ctx context.Context, by account.Actor, ids []id.Grant) ([]Grant, error) {
	if len(ids) > MaxAtOnce {
		return nil, errTooMany(len(ids))
	}
	grants, err := s.LoadAll(ctx, s.DB, by.Org.ID, slice.Distinct(ids))
	if err != nil {
		return nil, err
	}
	for _, g := range grants {
		if err := g.Type.RequireReader(by); err != nil {
			return nil, err
		}
	}
	return grants, nil
}

// MyGrant returns one of the actor's own grants.
func (s *Service) MyGrant(ctx context.Context, by account.Actor, grant id.Grant) (Grant, error) {
	g, err := s.LoadGrant(ctx, s.DB, by.Org.ID, grant)
	if err != nil {
		return Grant{}, err
	}
	if g.PersonID != by.Person {
		return Grant{}, errMissing
	}
	return g, nil
}

// History returns every grant a person has had, the newest first, to them or to staff.
// Of a type outside an issuer's scopes they see that it was held, but not its claims, its number, or why it was revoked or suspended.
func (s *Service) History(ctx context.Context, by account.Actor, person id.Person) ([]Grant, error) {
	if _, err := s.accounts.Person(ctx, by, person); err != nil {
		return nil, err
	}
	grants, err := s.load(ctx, s.DB, "g.person_id = ?", person)
	if err != nil {
		return nil, err
	}
	for i := range grants {
		g := &grants[i]
		if person != by.Person && !by.MayRead(g.TypeID) {
			g.Claims, g.Number = nil, ""
			g.RevocationReason, g.SuspensionReason = "", ""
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
		query.Apply(CountingAt(now))
	case Expiring:
		query.Apply(s.expiring(by.Org))
		order = "g.expires_at, g.id"
	case Expired, Suspended:
		query.Where(SQLAt(StatusSQL, "?0")+" = ?1", now, f.Status)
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
		list.Items[i].ApplyDates(now)
	}
	return list, nil
}

func (s *Service) expiring(org account.Org) func(*bun.SelectQuery) *bun.SelectQuery {
	return func(q *bun.SelectQuery) *bun.SelectQuery {
		return q.Apply(CountingAt(s.Now())).Where("g.expires_at <= ?", org.EndOfDay(s.Now(), RenewalDays))
	}
}

// Find returns one page of the grants that the actor may read, by the API's filters, with the exact total.
func (s *Service) Find(ctx context.Context, by account.Actor, q filter.Query) (paging.List[Grant], error) {
	if err := by.Require(account.Issuer, account.Auditor); err != nil {
		return paging.List[Grant]{}, err
	}
	now := s.Now()
	columns := filter.Columns{
		"id":         filter.Of(filter.UUID, "g.id"),
		"personId":   filter.Of(filter.UUID, "g.person_id"),
		"holderName": filter.Of(filter.Lower, "lower(g.holder_name)"),
		"type":       filter.Of(filter.Text, `"type".value`),
		"status":     filter.Of(filter.Text, SQLAt(StatusSQL, "?0"), now),
		"obtainedOn": filter.Of(filter.Text, "to_char(g.obtained_on, 'YYYY-MM-DD')"),
		"lastDay":    filter.Of(filter.Text, "to_char(g.last_day, 'YYYY-MM-DD')").OrNull(),
		"awardedBy":  filter.Of(filter.Lower, "lower(nullif(g.awarded_by, ''))").OrNull(),
		"number":     filter.Of(filter.Text, "nullif(g.number, '')").OrNull(),
		"createdAt":  filter.Of(filter.Time, "g.granted_at"),
	}
	var grants []Grant
	query := s.DB.NewSelect().Model(&grants).Relation("Person").Relation("Type").Where("g.org_id = ?", by.Org.ID).
		Apply(by.Readable("g.type_id"), account.Matching("person", strings.Join(q.Words("search"), " ")))
	q.Filters = maps.Clone(q.Filters)
	delete(q.Filters, "search") // which is by the holder's account, as on the page
	list, err := filter.Page(ctx, query, &grants, columns, q)
	for i := range list.Items {
		list.Items[i].ApplyDates(now)
	}
	return list, err
}
