package grant

import (
	"context"
	"fmt"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/db"
)

// Expiring stands for the active grants in their last SoonDays, in a Filter. No grant has it as its status.
const Expiring = "expiring"

// Filter narrows the list of grants.
type Filter struct {
	Search   string // the holder's name, address or external id, or the number
	ByNumber bool   // Search is only for the number
	Type     id.Type
	Status   Status
}

// Grants lists the grants that the actor may read: the newest first, or the expiring ones soonest first.
func (s *Service) Grants(ctx context.Context, by account.Actor, f Filter, w paging.Window) (paging.List[Grant], error) {
	narrow, err := s.narrow(ctx, by, f)
	if err != nil {
		return paging.List[Grant]{}, err
	}
	var grants []Grant
	list, err := paging.Page(ctx, s.DB.NewSelect().Model(&grants).Relation("Person").Relation("Type").Apply(narrow), &grants, w)
	if err != nil {
		return list, fmt.Errorf("list grants: %w", err)
	}
	return s.upToDate(list), nil
}

// AllOf is Grants for an export: the ids of every page, in order.
func (s *Service) AllOf(ctx context.Context, by account.Actor, f Filter) ([]id.Grant, error) {
	narrow, err := s.narrow(ctx, by, f)
	if err != nil {
		return nil, err
	}
	return s.idsOf(ctx, narrow)
}

func (s *Service) idsOf(ctx context.Context, narrow ...paging.Narrow) (ids []id.Grant, err error) {
	err = s.DB.NewSelect().TableExpr(`grants g JOIN people person ON person.id = g.person_id JOIN credential_types "type" ON "type".id = g.type_id`).
		ColumnExpr("g.id").Apply(narrow...).Scan(ctx, &ids)
	if err != nil {
		return nil, fmt.Errorf("list grants: %w", err)
	}
	return ids, nil
}

func (s *Service) upToDate(list paging.List[Grant]) paging.List[Grant] {
	for i := range list.Items {
		list.Items[i].ApplyDates(s.Now())
	}
	return list
}

func (s *Service) narrow(ctx context.Context, by account.Actor, f Filter) (paging.Narrow, error) {
	matching, err := s.readable(ctx, by, f.Search, f.ByNumber)
	now := s.Now()
	return func(query *bun.SelectQuery) *bun.SelectQuery {
		query.Apply(matching)
		if f.Type != "" {
			query.Where("g.type_id = ?", f.Type)
		}
		switch f.Status {
		case "":
		case Active:
			query.Apply(CountingAt(now))
		case Expiring:
			return query.Apply(CountingAt(now)).Where("g.status IN ('active', 'suspended') AND g.expires_at <= ?", by.Org.EndOfDay(now, SoonDays)).OrderExpr("g.expires_at, g.id")
		case Expired, Suspended:
			query.Where(SQLAt(StatusSQL, "?0")+" = ?1", now, f.Status)
		case Revoked, Superseded:
			query.Where("g.status = ?", f.Status)
		default: // no grant has any other status
			query.Where("false")
		}
		return query.OrderExpr("g.granted_at DESC, g.id DESC")
	}, err
}

// readable narrows to the grants that the actor may read, whose holder or number matches a search.
func (s *Service) readable(ctx context.Context, by account.Actor, search string, onlyNumber bool) (paging.Narrow, error) {
	if err := by.Require(account.Issuer, account.Auditor); err != nil {
		return nil, err
	}
	numbered := func(q *bun.SelectQuery) *bun.SelectQuery {
		return q.Where("g.number <> '' AND lower(g.number) LIKE lower(?)", "%"+db.Like(strings.TrimSpace(search))+"%")
	}
	holder := account.Matching("person", search)
	match := holder
	if onlyNumber {
		match = numbered
	} else if strings.TrimSpace(search) != "" {
		// Asking for either is slow, and most searches are for a name.
		found, err := s.DB.NewSelect().TableExpr("grants g").Where("g.org_id = ?", by.Org.ID).Apply(numbered).Exists(ctx)
		if err != nil {
			return nil, fmt.Errorf("look for a number: %w", err)
		}
		if found {
			match = func(q *bun.SelectQuery) *bun.SelectQuery {
				return q.WhereGroup(" AND ", func(q *bun.SelectQuery) *bun.SelectQuery { return q.Apply(numbered).WhereGroup(" OR ", holder) })
			}
		}
	}
	return func(q *bun.SelectQuery) *bun.SelectQuery {
		return q.Where("g.org_id = ?", by.Org.ID).Apply(by.Readable("g.type_id"), match)
	}, nil
}

// Find returns one page of the grants that the actor may read, by the API's filters, with the exact total.
func (s *Service) Find(ctx context.Context, by account.Actor, q filter.Query) (paging.List[Grant], error) {
	narrow, err := s.narrowByQuery(ctx, by, q)
	if err != nil {
		return paging.List[Grant]{}, err
	}
	var grants []Grant
	list, err := paging.Page(ctx, s.DB.NewSelect().Model(&grants).Relation("Person").Relation("Type").Apply(narrow...), &grants, q.Window())
	return s.upToDate(list), err
}

// FindAll is Find for an export: the ids of every page, in order.
func (s *Service) FindAll(ctx context.Context, by account.Actor, q filter.Query) ([]id.Grant, error) {
	narrow, err := s.narrowByQuery(ctx, by, q)
	if err != nil {
		return nil, err
	}
	return s.idsOf(ctx, narrow...)
}

func (s *Service) narrowByQuery(ctx context.Context, by account.Actor, q filter.Query) ([]paging.Narrow, error) {
	columns := filter.Columns{
		"id":         filter.Of(filter.UUID, "g.id"),
		"personId":   filter.Of(filter.UUID, "g.person_id"),
		"holderName": filter.Of(filter.Lower, "lower(g.holder_name)"),
		"type":       filter.Of(filter.Text, `"type".value`),
		"status":     filter.Of(filter.Text, SQLAt(StatusSQL, "?0"), s.Now()),
		"obtainedOn": filter.Of(filter.Text, "to_char(g.obtained_on, 'YYYY-MM-DD')"),
		"lastDay":    filter.Of(filter.Text, "to_char(g.last_day, 'YYYY-MM-DD')").OrNull(),
		"awardedBy":  filter.Of(filter.Lower, "lower(nullif(g.awarded_by, ''))").OrNull(),
		"number":     filter.Of(filter.Text, "nullif(g.number, '')").OrNull(),
		"createdAt":  filter.Of(filter.Time, "g.granted_at"),
	}
	search, q := q.WithoutSearch() // which is as on the page
	readable, err := s.readable(ctx, by, search, false)
	if err != nil {
		return nil, err
	}
	match, err := columns.Match(q)
	if err != nil {
		return nil, err
	}
	order, err := columns.Order(q)
	return []paging.Narrow{readable, match, order}, err
}
