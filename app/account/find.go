package account

import (
	"context"
	"fmt"
	"strings"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/db"
)

// Person returns oneself, or for staff anyone in the organisation.
func (s *Service) Person(ctx context.Context, by Actor, person id.Person) (Person, error) {
	if person != by.Person {
		if err := by.Require(Issuer, Auditor); err != nil {
			return Person{}, err
		}
	}
	return LoadPerson(ctx, s.DB, by.Org.ID, person)
}

// PersonByEmail finds someone for staff.
func (s *Service) PersonByEmail(ctx context.Context, by Actor, email string) (Person, error) {
	if err := by.Require(Issuer, Auditor); err != nil {
		return Person{}, err
	}
	return LoadPersonByEmail(ctx, s.DB, by.Org.ID, email)
}

// PersonByUserID finds someone for staff, by external id or did:key.
func (s *Service) PersonByUserID(ctx context.Context, by Actor, userID string) (Person, error) {
	if err := by.Require(Issuer, Auditor); err != nil {
		return Person{}, err
	}
	if strings.TrimSpace(userID) == "" || !fault.IsText(userID) {
		return Person{}, fault.Field("user_id", "user_id must be a person's external id or did:key.")
	}
	return onePerson(ctx, s.DB.NewSelect(), by.Org.ID, "did = ?0 OR external_id = ?0", userID)
}

// PeopleFilter narrows the list of people.
type PeopleFilter struct {
	Search   string
	Role     Role
	Disabled bool            // only those who are
	Among    []paging.Narrow // further conditions on p, such as being in a team
}

// People lists the organisation's people by name. A search puts first those whose name starts with it.
func (s *Service) People(ctx context.Context, by Actor, f PeopleFilter, w paging.Window) (paging.List[Person], error) {
	if err := by.Require(Issuer, Auditor); err != nil {
		return paging.List[Person]{}, err
	}
	rows := s.selectPeople(by, f)
	var people []Person
	query := s.DB.NewSelect().Model(&people)
	byName := paging.Ordered("search, id")
	folded := text.Fold(f.Search)
	if folded == "" {
		return paging.Find(ctx, query, &people, w, paging.Search{Rows: rows, Alias: "p", Order: byName})
	}
	return paging.Find(ctx, query, &people, w,
		paging.Search{Rows: rows.Clone().Where("starts_with(search, ?)", folded), Alias: "p", Order: byName},
		paging.Search{Rows: rows.Where("NOT starts_with(search, ?)", folded), Alias: "p", Order: byName, Match: Matching("p", folded)})
}

func (s *Service) selectPeople(by Actor, f PeopleFilter) *bun.SelectQuery {
	rows := s.DB.NewSelect().TableExpr("people AS p").Where("org_id = ? AND erased_at IS NULL", by.Org.ID).Apply(f.Among...)
	if f.Role != "" {
		rows.Apply(holding(f.Role))
	}
	if f.Disabled {
		rows.Where("disabled_at IS NOT NULL")
	}
	return rows
}

// AllPeople is People for an export, or an act on them all: the ids of every page, by name.
func (s *Service) AllPeople(ctx context.Context, by Actor, f PeopleFilter) (ids []id.Person, err error) {
	if err := by.Require(Issuer, Auditor); err != nil {
		return nil, err
	}
	if err := s.selectPeople(by, f).Apply(Matching("p", f.Search)).Column("id").Order("search", "id").Scan(ctx, &ids); err != nil {
		return nil, fmt.Errorf("list people: %w", err)
	}
	return ids, nil
}

// PeopleColumns are what the API's lists of people, as p, can be filtered and sorted by.
func PeopleColumns() filter.Columns {
	return filter.Columns{
		"id":         filter.Of(filter.UUID, "p.id"),
		"name":       filter.Of(filter.Lower, "lower(p.name)"),
		"email":      filter.Of(filter.Lower, "lower(p.email)").OrNull(),
		"externalId": filter.Of(filter.Text, "p.external_id").OrNull(),
		"roles":      filter.Of(filter.Array, "p.roles"),
		"createdAt":  filter.Of(filter.Time, "p.created_at"),
	}
}

// FindPeople returns one page of people by the API's filters, with the exact total.
func (s *Service) FindPeople(ctx context.Context, by Actor, among paging.Narrow, q filter.Query) (paging.List[Person], error) {
	if err := by.Require(Issuer, Auditor); err != nil {
		return paging.List[Person]{}, err
	}
	search, q := q.WithoutSearch()
	var people []Person
	query := s.DB.NewSelect().Model(&people).Where("org_id = ? AND erased_at IS NULL", by.Org.ID).Apply(among, Matching("p", search))
	return filter.Page(ctx, query, &people, PeopleColumns(), q)
}

// LoadPeople reads people in the order given, and leaves out any that the organisation does not have. The caller has authorised it.
func LoadPeople(ctx context.Context, q bun.IDB, org id.Org, ids []id.Person) (people []Person, err error) {
	err = q.NewSelect().Model(&people).Join("JOIN unnest(?::uuid[]) WITH ORDINALITY AS wanted (id, place) USING (id)", pgdialect.Array(ids)).
		Where("org_id = ? AND erased_at IS NULL", org).Order("place").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("load people: %w", err)
	}
	return people, nil
}

// Matching narrows a query to the people, under alias, whose name, email or external id holds every word of search.
func Matching(alias, search string) func(*bun.SelectQuery) *bun.SelectQuery {
	return func(q *bun.SelectQuery) *bun.SelectQuery {
		found := strings.Fields(text.Fold(search))
		for _, word := range found[:min(len(found), 10)] {
			if at := strings.IndexByte(word, '@'); at >= 3 { // a domain is common to many, and only slows the index
				q.Where("strpos(?.search, ?) > 0", bun.Ident(alias), word)
				word = word[:at+1]
			}
			q.Where("?.search LIKE ?", bun.Ident(alias), "%"+db.Like(word)+"%")
		}
		return q
	}
}

func holding(role Role) func(*bun.SelectQuery) *bun.SelectQuery {
	return func(q *bun.SelectQuery) *bun.SelectQuery {
		return q.Where("p.roles <> '{}' AND p.roles @> ARRAY[?]", role) // the first half picks the partial index
	}
}

// Reachable returns the enabled people in a role who have an email. With a type, only issuers who have that scope.
func Reachable(ctx context.Context, q bun.IDB, org id.Org, role Role, scope id.Type) ([]Person, error) {
	var people []Person
	query := q.NewSelect().Model(&people).Apply(holding(role)).Where("org_id = ? AND disabled_at IS NULL AND email IS NOT NULL", org)
	if scope != "" {
		query.Where("id IN (SELECT person_id FROM issuer_scopes WHERE type_id = ?)", scope)
	}
	if err := query.Order("search").Scan(ctx); err != nil {
		return nil, fmt.Errorf("list people to mail: %w", err)
	}
	return people, nil
}
