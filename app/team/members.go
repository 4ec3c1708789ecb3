package team

import (
	"context"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// Place is what a person is to a team.
type Place struct {
	table          bun.Ident
	field          string
	added, removed event.Type
}

var (
	Member  = Place{"team_members", "memberIds", MemberAdded, MemberRemoved}
	Manager = Place{"team_managers", "managerIds", ManagerAdded, ManagerRemoved}
)

// Add gives people a place in a team, and returns how many did not have it.
func (s *Service) Add(ctx context.Context, by account.Actor, team id.Team, place Place, people []id.Person) (int, error) {
	return s.administer(ctx, by, team, func(tx bun.Tx, t Team) (int, error) { return s.add(ctx, tx, by.Source(), t, place, people) })
}

// Drop takes a place from people, and returns how many had it.
func (s *Service) Drop(ctx context.Context, by account.Actor, team id.Team, place Place, people []id.Person) (int, error) {
	return s.administer(ctx, by, team, func(tx bun.Tx, t Team) (int, error) {
		return s.drop(ctx, tx, by.Source(), t, place, "person_id::text = ANY (?)", people)
	})
}

func (s *Service) administer(ctx context.Context, by account.Actor, team id.Team, change func(bun.Tx, Team) (int, error)) (int, error) {
	if err := by.Require(account.Admin); err != nil {
		return 0, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (int, error) {
		t, err := lock(ctx, tx, by.Org.ID, team)
		if err != nil {
			return 0, err
		}
		return change(tx, t)
	})
}

// replace gives a place to exactly these people, unless they are nil.
func (s *Service) replace(ctx context.Context, tx bun.Tx, by account.Actor, t Team, place Place, people []id.Person) error {
	if people == nil {
		return nil
	}
	if _, err := s.add(ctx, tx, by.Source(), t, place, people); err != nil {
		return err
	}
	_, err := s.drop(ctx, tx, by.Source(), t, place, "person_id <> ALL (?::uuid[])", people)
	return err
}

func (s *Service) add(ctx context.Context, tx bun.Tx, source event.Source, t Team, place Place, people []id.Person) (int, error) {
	unknown := fault.Field(place.field, "One of the people is not in this organisation.")
	if slices.ContainsFunc(people, func(p id.Person) bool { return !id.Valid(p) }) {
		return 0, unknown
	}
	// The lock keeps an erasure from passing between this and the insert.
	var known []id.Person
	err := tx.NewRaw("SELECT id FROM people WHERE org_id = ? AND erased_at IS NULL AND id = ANY (?::uuid[]) ORDER BY id FOR SHARE", t.Org, pgdialect.Array(people)).Scan(ctx, &known)
	if err != nil {
		return 0, fmt.Errorf("find the people: %w", err)
	}
	if len(known) != len(slice.Distinct(people)) {
		return 0, unknown
	}
	var added []id.Person
	err = tx.NewRaw("INSERT INTO ? SELECT ?, unnest(?::uuid[]) ON CONFLICT DO NOTHING RETURNING person_id", place.table, t.ID, pgdialect.Array(known)).Scan(ctx, &added)
	if err != nil {
		return 0, fmt.Errorf("put people in a team: %w", err)
	}
	return len(added), s.record(ctx, tx, source, t, place.added, added)
}

func (s *Service) drop(ctx context.Context, tx bun.Tx, source event.Source, t Team, place Place, condition string, people []id.Person) (int, error) {
	var dropped []id.Person
	err := tx.NewRaw("DELETE FROM ? WHERE team_id = ? AND "+condition+" RETURNING person_id", place.table, t.ID, pgdialect.Array(people)).Scan(ctx, &dropped)
	if err != nil {
		return 0, fmt.Errorf("take people out of a team: %w", err)
	}
	return len(dropped), s.record(ctx, tx, source, t, place.removed, dropped)
}

func (s *Service) record(ctx context.Context, tx bun.Tx, source event.Source, t Team, happened event.Type, people []id.Person) error {
	return s.Events.Record(ctx, tx, source, slice.Map(people, func(p id.Person) event.Event {
		e := t.event(happened)
		e.Person = p
		return e
	})...)
}

// Link is where someone joins the organisation and the team at once.
func (s *Service) Link(org account.Org, team id.Team) string {
	return s.Site.URL(address.OrgJoin.For(org.Slug) + "?team=" + string(team))
}

// Join puts the actor, who has followed a team's link, in it.
func (s *Service) Join(ctx context.Context, by account.Actor, team id.Team) (Team, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Team, error) { return s.join(ctx, tx, by.Source(), team, by.Person) })
}

func (s *Service) join(ctx context.Context, tx bun.Tx, source event.Source, team id.Team, person id.Person) (Team, error) {
	t, err := lock(ctx, tx, source.Org, team)
	if err != nil {
		return t, err
	}
	_, err = s.add(ctx, tx, source, t, Member, []id.Person{person})
	return t, err
}

// AddJoiners follows joining the organisation by a team's link. The team may have gone since the link was mailed.
func (s *Service) AddJoiners(ctx context.Context, tx bun.Tx, events []event.Event) error {
	for _, e := range events {
		if _, err := s.join(ctx, tx, e.Source, id.Team(e.Subject), e.Person); err != nil && !fault.Is(err, fault.KindNotFound) {
			return err
		}
	}
	return nil
}

// Membership is a team that someone is in.
type Membership struct {
	ID   id.Team
	Name string
}

// Memberships reads the teams of some people, by name. The caller has authorised it.
func Memberships(ctx context.Context, q bun.IDB, people []id.Person) (map[id.Person][]Membership, error) {
	teams := map[id.Person][]Membership{}
	return teams, db.Now(ctx, q, db.Statement{
		Doing: "read people's teams",
		SQL: `SELECT person::text, t.id::text, t.name FROM unnest($1::uuid[]) AS person,
			LATERAL (SELECT team_id FROM team_members WHERE person_id = person OFFSET 0) m JOIN teams t ON t.id = m.team_id ORDER BY lower(t.name)`,
		Args: []any{people},
		Read: func(rows pgx.Rows) error {
			var person id.Person
			var m Membership
			_, err := pgx.ForEachRow(rows, []any{&person, &m.ID, &m.Name}, func() error {
				teams[person] = append(teams[person], m)
				return nil
			})
			return err
		},
	})
}

// Names lists the teams' names.
func Names(teams []Membership) []string {
	return slice.Map(teams, func(m Membership) string { return m.Name })
}

// In narrows people, as p, to the members of any of the teams.
func In(teams ...id.Team) paging.Narrow {
	return func(q *bun.SelectQuery) *bun.SelectQuery {
		return q.Where("p.id IN (SELECT person_id FROM team_members WHERE team_id IN (?))", bun.List(teams))
	}
}

// Enrol makes each of the locked people a member of the team beside them, with no event for each. It is for an import.
func Enrol(ctx context.Context, tx bun.Tx, people []id.Person, teams []id.Team) error {
	return db.Later(ctx, tx, db.Statement{
		Doing: "put people in teams", Args: []any{teams, people},
		SQL: "INSERT INTO team_members SELECT * FROM unnest($1::uuid[], $2::uuid[]) ON CONFLICT DO NOTHING",
	})
}

// Unenrol undoes Enrol.
func Unenrol(ctx context.Context, tx bun.Tx, people []id.Person, teams []id.Team) error {
	return db.Later(ctx, tx, db.Statement{
		Doing: "take people out of teams", Args: []any{teams, people},
		SQL: "DELETE FROM team_members m USING unnest($1::uuid[], $2::uuid[]) AS given (team, person) WHERE m.team_id = given.team AND m.person_id = given.person",
	})
}
