package door

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// Details are what only access control knows of a person.
type Details struct {
	bun.BaseModel `bun:"table:access_people,alias:ap"`

	PersonID   id.Person `bun:"person_id,pk"`
	Department string    `bun:"department"`
	JobTitle   string    `bun:"job_title"`
	Mobile     string    `bun:"mobile"`
	ValidFrom  time.Time `bun:"valid_from,nullzero"`
	ValidTo    time.Time `bun:"valid_to,nullzero"`
	// Groups and Roles are another system's numbers, kept for it. They grant nothing here.
	Groups []int64 `bun:"groups,array"`
	Roles  []int64 `bun:"roles,array"`
	// Enabled is what the access API last said of a member of staff, whose account it may not touch. Nil follows that account.
	Enabled *bool `bun:"enabled"`
}

// Open reports whether the person's doors may open at all.
func (d Details) Open(p account.Person) bool {
	if d.Enabled != nil {
		return *d.Enabled
	}
	return !p.Disabled()
}

// Person is someone as access control sees them.
type Person struct {
	account.Person
	Details Details
	PIN     secret.Token
}

// Details returns a person's, to them or to staff.
func (s *Service) Details(ctx context.Context, by account.Actor, person id.Person) (Details, error) {
	if _, err := s.accounts.Person(ctx, by, person); err != nil {
		return Details{}, err
	}
	details, err := loadDetails(ctx, s.DB, person)
	return details[person], err
}

func loadDetails(ctx context.Context, q bun.IDB, people ...id.Person) (map[id.Person]Details, error) {
	var rows []Details
	err := q.NewSelect().Model(&rows).Where("person_id IN (?)", bun.List(people)).Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("load access details: %w", err)
	}
	details := map[id.Person]Details{}
	for _, row := range rows {
		details[row.PersonID] = row
	}
	return details, nil
}

// complete adds their details and PINs to people.
func (s *Service) complete(ctx context.Context, q bun.IDB, people ...account.Person) ([]Person, error) {
	if len(people) == 0 {
		return []Person{}, nil
	}
	ids := slice.Map(people, func(p account.Person) id.Person { return p.ID })
	details, err := loadDetails(ctx, q, ids...)
	if err != nil {
		return nil, err
	}
	var sealed []Credential
	err = q.NewSelect().Model(&sealed).Where("person_id IN (?)", bun.List(ids)).
		Where("kind_number = (SELECT number FROM access_kinds WHERE org_id = ? AND slug = ?)", people[0].Org, PIN).Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("load PINs: %w", err)
	}
	pins := map[id.Person]secret.Token{}
	for _, c := range sealed {
		pins[c.Person], err = s.open(c)
		if err != nil {
			return nil, err
		}
	}
	return slice.Map(people, func(p account.Person) Person { return Person{p, details[p.ID], pins[p.ID]} }), nil
}

// Numbered finds, for an admin, the person with a number.
func (s *Service) Numbered(ctx context.Context, by account.Actor, number int64) (account.Person, error) {
	var p account.Person
	if err := by.Require(account.Admin); err != nil {
		return p, err
	}
	err := s.DB.NewSelect().Model(&p).Where("org_id = ? AND number = ? AND erased_at IS NULL", by.Org.ID, number).Scan(ctx)
	return p, fault.IfMissing(err, "There is no such person.")
}

// Person is Numbered with their details and PIN.
func (s *Service) Person(ctx context.Context, by account.Actor, number int64) (Person, error) {
	p, err := s.Numbered(ctx, by, number)
	if err != nil {
		return Person{}, err
	}
	return s.completeOne(ctx, s.DB, p)
}

func (s *Service) completeOne(ctx context.Context, q bun.IDB, p account.Person) (Person, error) {
	people, err := s.complete(ctx, q, p)
	if err != nil {
		return Person{}, err
	}
	return people[0], nil
}

// PeopleFilter narrows the list of people.
type PeopleFilter struct {
	Email, ExternalID string
	Since             time.Time // changed at or after
}

// People lists the organisation's people by number, for an admin.
func (s *Service) People(ctx context.Context, by account.Actor, f PeopleFilter, w paging.Window) (paging.List[Person], error) {
	if err := by.Require(account.Admin); err != nil {
		return paging.List[Person]{}, err
	}
	var people []account.Person
	query := s.DB.NewSelect().Model(&people).Where("org_id = ? AND erased_at IS NULL", by.Org.ID).Order("number")
	if f.Email != "" {
		query.Where("lower(email) = lower(?)", fault.CleanEmail(f.Email))
	}
	if f.ExternalID != "" {
		query.Where("external_id = ?", strings.TrimSpace(f.ExternalID))
	}
	if !f.Since.IsZero() {
		query.Where("updated_at >= ?", f.Since)
	}
	list, err := paging.Page(ctx, query, &people, w)
	if err != nil {
		return paging.List[Person]{}, err
	}
	items, err := s.complete(ctx, s.DB, list.Items...)
	return paging.List[Person]{Items: items, More: list.More, Total: list.Total}, err
}
