package team

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// Query picks a part of the matrix. Any of it may be left out.
type Query struct {
	Team   id.Team
	Type   string // a type's value, which is then the only column
	Show   Show
	Search string
	// AsOf is a coming day, at whose start the matrix is read.
	AsOf calendar.Day
	// WithinDays is how near its last day a grant is expiring. It is grant.SoonDays if nil.
	WithinDays *int
}

// MaxWithinDays is ten years.
const MaxWithinDays = 3650

// View is a Query that has been checked for one reader.
type View struct {
	Team  Team         // zero unless one was picked
	Types []grant.Type // the columns: those that are required first
	Day   calendar.Day // that it is read for
	// Required are the types that the team requires, or else that any does.
	Required []id.Type

	org    id.Org
	moment moment
	among  paging.Narrow // whom the reader may see, and has picked by team
	match  paging.Narrow // nil if the query has no state and no search
}

// View checks a query. Staff see everyone, with the types that they may read. A manager sees their teams' members, with what is required of them.
func (s *Service) View(ctx context.Context, by account.Actor, q Query) (v View, err error) {
	if !readsAll(by) && !by.Manages {
		return v, by.Require(account.Issuer, account.Auditor)
	}
	v.org = by.Org.ID
	v.Day, v.moment, err = s.momentOf(by.Org, q)
	if err != nil {
		return v, err
	}
	teams, err := s.Teams(ctx, by)
	if err != nil {
		return v, err
	}
	if q.Team != "" {
		teams = slices.DeleteFunc(teams, func(t Team) bool { return t.ID != q.Team })
		if len(teams) == 0 {
			return v, fault.NotFound("There is no such team.")
		}
		v.Team = teams[0]
	}
	if q.Team != "" || !readsAll(by) {
		v.among = In(slice.Map(teams, func(t Team) id.Team { return t.ID })...)
	}
	for _, t := range teams {
		v.Required = append(v.Required, t.Required...)
	}
	v.Types, err = s.columns(ctx, by, v, teams)
	if err != nil {
		return v, err
	}
	return v, v.pick(q)
}

func (s *Service) momentOf(org account.Org, q Query) (calendar.Day, moment, error) {
	var c fault.Check
	today, within := org.Day(s.Now()), *cmp.Or(q.WithinDays, new(grant.SoonDays))
	day := cmp.Or(q.AsOf, today)
	if !day.Valid() || day < today || day >= "9000" {
		c.Add("asOf", "The day (asOf) must be today or a coming one, such as %s.", string(today.AddDays(grant.SoonDays)))
	}
	if within < 0 || within > MaxWithinDays {
		c.Add("withinDays", "withinDays must be a whole number from 0 to %d.", MaxWithinDays)
	}
	m := moment{at: s.Now(), horizon: day.AddDays(within)}
	if day > today {
		m.at = day.AddDays(-1).End(org.Location()).Add(time.Second)
	}
	return day, m, c.Err()
}

// columns are the types that the reader may see of the people in view.
func (s *Service) columns(ctx context.Context, by account.Actor, v View, teams []Team) ([]grant.Type, error) {
	types, err := grant.LoadTypes(ctx, s.DB, by.Org.ID)
	if err != nil {
		return nil, err
	}
	var asManager []id.Type
	managesAll := v.among != nil && !slices.ContainsFunc(teams, func(t Team) bool { return !slices.Contains(t.Managers, by.Person) })
	if managesAll && !by.Is(account.Auditor) {
		// What a member's other teams require is part of whether they are ready.
		err := s.DB.NewRaw(`SELECT DISTINCT type_id FROM team_requirements WHERE team_id IN (?0)
			OR team_id IN (SELECT other.team_id FROM team_members own JOIN team_members other USING (person_id) WHERE own.team_id IN (?0))`,
			bun.List(slice.Map(teams, func(t Team) id.Team { return t.ID }))).Scan(ctx, &asManager)
		if err != nil {
			return nil, fmt.Errorf("find what is required of a manager's people: %w", err)
		}
	}
	var required, others []grant.Type
	for _, t := range types {
		switch {
		case !by.MayRead(t.ID) && !slices.Contains(asManager, t.ID):
		case slices.Contains(v.Required, t.ID):
			required = append(required, t)
		default:
			others = append(others, t)
		}
	}
	return append(required, others...), nil
}

// pick applies the query's type, state and search.
func (v *View) pick(q Query) error {
	if q.Type != "" {
		v.Types = slices.DeleteFunc(v.Types, func(t grant.Type) bool { return t.Value != q.Type })
		if len(v.Types) == 0 {
			return fault.Field("type", "There is no credential type with the value %.64q that you may read.", q.Type)
		}
	}
	condition := showSQL(q.Show, q.Type != "")
	if condition == "" && q.Show != "" {
		return fault.Field("state", "The state must be ready, not-ready, lacking, valid, expiring, expired, suspended, revoked, pending or missing.")
	}
	if condition == "" && strings.TrimSpace(q.Search) == "" {
		return nil
	}
	arguments := []any{v.moment.at, v.moment.horizon, pgdialect.Array(slice.Map(v.Types, func(t grant.Type) id.Type { return t.ID })), v.org}
	v.match = func(query *bun.SelectQuery) *bun.SelectQuery {
		if condition != "" {
			query.Where(condition, arguments...)
		}
		return query.Apply(account.Matching("p", q.Search))
	}
	return nil
}

// HidesGap reports whether a row is not ready only for a type that is not among the view's columns.
func (v View) HidesGap(r Row) bool {
	return !r.Ready && !r.Person.Disabled() && !slices.ContainsFunc(v.Types, func(t grant.Type) bool { return r.Cell(t.ID).Gap() })
}

func (v View) people(q *bun.SelectQuery) *bun.SelectQuery {
	return q.Where("p.org_id = ? AND p.erased_at IS NULL", v.org).Apply(v.among)
}

// Page returns some of a view's rows, by name.
func (s *Service) Page(ctx context.Context, v View, w paging.Window) (paging.List[Row], error) {
	var people []account.Person
	list, err := paging.Find(ctx, s.DB.NewSelect().Model(&people), &people, w, paging.Search{
		Rows: s.DB.NewSelect().TableExpr("people AS p").Apply(v.people), Alias: "p", Order: paging.Ordered("search, id"), Match: v.match,
	})
	if err != nil {
		return paging.List[Row]{}, err
	}
	return s.withCells(ctx, v, list)
}

// FindRows is Page by the API's filters, with the exact total.
func (s *Service) FindRows(ctx context.Context, v View, q filter.Query) (paging.List[Row], error) {
	columns := filter.Columns{
		"id": filter.Of(filter.UUID, "p.id"), "personId": filter.Of(filter.UUID, "p.id"),
		"name": filter.Of(filter.Lower, "lower(p.name)"), "createdAt": filter.Of(filter.Time, "p.created_at"),
	}
	search, q := q.WithoutSearch()
	var people []account.Person
	list, err := filter.Page(ctx, s.DB.NewSelect().Model(&people).Apply(v.people, v.match, account.Matching("p", search)), &people, columns, q)
	if err != nil {
		return paging.List[Row]{}, err
	}
	return s.withCells(ctx, v, list)
}

func (s *Service) withCells(ctx context.Context, v View, people paging.List[account.Person]) (paging.List[Row], error) {
	rows, err := rowsOf(ctx, s.DB, people.Items, v.moment)
	return paging.List[Row]{Items: rows, More: people.More, Total: people.Total, AtLeast: people.AtLeast}, err
}

// Everyone returns the people of all a view's pages, in order. Rows then reads them.
func (s *Service) Everyone(ctx context.Context, v View) (ids []id.Person, err error) {
	if err := s.DB.NewSelect().TableExpr("people AS p").ColumnExpr("p.id").Apply(v.people, v.match).Order("search", "id").Scan(ctx, &ids); err != nil {
		return nil, fmt.Errorf("list the matrix's people: %w", err)
	}
	return ids, nil
}

// Rows reads the rows of people whom Everyone gave.
func (s *Service) Rows(ctx context.Context, v View, ids []id.Person) ([]Row, error) {
	people, err := account.LoadPeople(ctx, s.DB, v.org, ids)
	if err != nil {
		return nil, err
	}
	return rowsOf(ctx, s.DB, people, v.moment)
}
