package team

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// State is where a person stands with a type.
type State string

const (
	Valid     State = "valid"
	Expiring  State = "expiring"
	Expired   State = "expired"
	Suspended State = "suspended"
	Revoked   State = "revoked"
	Pending   State = "pending"
	Missing   State = "missing"
)

// precedence has the states in the order of the package's comment.
var precedence = []State{Suspended, Valid, Expiring, Pending, Revoked, Expired, Missing}

// Counts reports whether the person is qualified.
func (s State) Counts() bool { return s == Valid || s == Expiring }

// Cell is one person's standing with one type.
type Cell struct {
	State    State
	Required bool
	// These are of the grant that the state is about. While a request is pending, that is the one that they had.
	Grant   id.Grant
	LastDay calendar.Day
	Request id.Request
}

// Gap reports whether the cell keeps its person from being ready.
func (c Cell) Gap() bool { return c.Required && !c.State.Counts() }

// Row is a person's part of the matrix.
type Row struct {
	Person account.Person
	Teams  []Membership
	Ready  bool // whatever the reader may see of the cells
	cells  map[id.Type]Cell
}

// Cell returns the row's cell for a type.
func (r Row) Cell(t id.Type) Cell {
	c := r.cells[t]
	c.State = cmp.Or(c.State, Missing)
	return c
}

// moment is when the matrix is read for.
type moment struct {
	at      time.Time
	horizon calendar.Day // a grant whose last day is no later is expiring
}

func (m moment) stateOf(r grant.Record) State {
	status := r.At(m.at)
	switch {
	case status == grant.Suspended:
		return Suspended
	case r.Counts(m.at) && r.LastDay != "" && r.LastDay <= m.horizon:
		return Expiring
	case r.Counts(m.at):
		return Valid
	case r.RevocationStands:
		return Revoked
	case status == grant.Revoked: // they have had another since
		return Missing
	}
	return Expired
}

func (s State) outweighs(other State) bool {
	return slices.Index(precedence, s) < slices.Index(precedence, other)
}

func (r Row) hold(record grant.Record, m moment) {
	c, state := r.Cell(record.TypeID), m.stateOf(record)
	later := record.LastDay > c.LastDay
	if state == Revoked { // the one that would be restored is the last made
		later = record.ID > c.Grant
	}
	if state.outweighs(c.State) || state == c.State && state != Missing && later {
		c.State, c.Grant, c.LastDay = state, record.ID, record.LastDay
	}
	r.cells[record.TypeID] = c
}

// mark is a type that is required of someone, or that they have asked for.
type mark struct {
	Person  id.Person  `bun:"person_id"`
	Type    id.Type    `bun:"type_id"`
	Request id.Request `bun:"request_id"` // empty for a requirement
}

func (r Row) note(m mark) {
	c := r.Cell(m.Type)
	if m.Request == "" {
		c.Required = true
	} else if Pending.outweighs(c.State) {
		c.State, c.Request = Pending, m.Request
	}
	r.cells[m.Type] = c
}

func rowsOf(ctx context.Context, q bun.IDB, people []account.Person, m moment) ([]Row, error) {
	ids := slice.Map(people, func(p account.Person) id.Person { return p.ID })
	records, err := grant.Records(ctx, q, ids)
	if err != nil {
		return nil, err
	}
	teams, err := Memberships(ctx, q, ids)
	if err != nil {
		return nil, err
	}
	var marks []mark
	err = q.NewRaw(`SELECT person_id, type_id, NULL::uuid AS request_id FROM team_members JOIN team_requirements USING (team_id) WHERE person_id = ANY (?0::uuid[])
		UNION ALL SELECT person_id, type_id, id FROM requests r WHERE person_id = ANY (?0::uuid[]) AND `+askedSQL, pgdialect.Array(ids)).Scan(ctx, &marks)
	if err != nil {
		return nil, fmt.Errorf("read what is required and asked for: %w", err)
	}
	rows, rowOf := make([]Row, len(people)), map[id.Person]*Row{}
	for n, p := range people {
		rows[n] = Row{Person: p, Teams: teams[p.ID], Ready: !p.Disabled(), cells: map[id.Type]Cell{}}
		rowOf[p.ID] = &rows[n]
		for _, record := range records[p.ID] {
			rows[n].hold(record, m)
		}
	}
	for _, mark := range marks {
		row := rowOf[mark.Person]
		row.note(mark)
		row.Ready = row.Ready && !row.Cell(mark.Type).Gap()
	}
	return rows, nil
}

// Requirement is a type that someone's teams require.
type Requirement struct {
	Type grant.Type
	Cell
}

// Readiness is what a person's teams require, and where they stand with each.
type Readiness struct {
	Row
	Requirements []Requirement // the gaps first
}

// Readiness is for the person themselves, and for staff.
func (s *Service) Readiness(ctx context.Context, by account.Actor, person id.Person) (r Readiness, err error) {
	p, err := s.accounts.Person(ctx, by, person)
	if err != nil {
		return r, err
	}
	rows, err := rowsOf(ctx, s.DB, []account.Person{p}, s.today(by.Org))
	if err != nil {
		return r, err
	}
	r.Row = rows[0]
	types, err := grant.LoadTypes(ctx, s.DB, by.Org.ID)
	for _, gaps := range []bool{true, false} {
		for _, t := range types {
			if c := r.Cell(t.ID); c.Required && c.Gap() == gaps {
				r.Requirements = append(r.Requirements, Requirement{t, c})
			}
		}
	}
	return r, err
}

func (s *Service) today(org account.Org) moment {
	return moment{at: s.Now(), horizon: org.Day(s.Now()).AddDays(grant.SoonDays)}
}

// Standing reads a person's row now. With a team, what that requires stands in for what their own teams do. The caller has authorised it.
func (s *Service) Standing(ctx context.Context, org account.Org, p account.Person, against *Team) (Row, error) {
	rows, err := rowsOf(ctx, s.DB, []account.Person{p}, s.today(org))
	if err != nil {
		return Row{}, err
	}
	r := rows[0]
	if against == nil {
		return r, nil
	}
	for t, c := range r.cells {
		c.Required = false
		r.cells[t] = c
	}
	r.Ready = !p.Disabled()
	for _, t := range against.Required {
		r.note(mark{Type: t})
		r.Ready = r.Ready && !r.Cell(t).Gap()
	}
	return r, nil
}
