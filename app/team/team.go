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
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/db"
)

// Team is a named group: a crew, a site, a job.
type Team struct {
	bun.BaseModel `bun:"table:teams,alias:team"`

	ID        id.Team   `bun:"id,pk"`
	Org       id.Org    `bun:"org_id"`
	Name      string    `bun:"name"`
	CreatedAt time.Time `bun:"created_at"`

	Required []id.Type   `bun:"required,array,scanonly"`
	Managers []id.Person `bun:"managers,array,scanonly"`
	Members  []id.Person `bun:"members,array,scanonly"` // only from Whole, Find and Save
}

func (t Team) event(happened event.Type) event.Event {
	return event.Event{Type: happened, Subject: string(t.ID), Note: t.Name}
}

func selectTeams(q bun.IDB, org id.Org) *bun.SelectQuery {
	return q.NewSelect().ColumnExpr(`team.*, ARRAY(SELECT type_id FROM team_requirements WHERE team_id = team.id ORDER BY type_id) AS required,
		ARRAY(SELECT person_id FROM team_managers WHERE team_id = team.id ORDER BY person_id) AS managers`).Where("team.org_id = ?", org)
}

func withMembers(q *bun.SelectQuery) *bun.SelectQuery {
	return q.ColumnExpr("ARRAY(SELECT person_id FROM team_members WHERE team_id = team.id ORDER BY person_id) AS members")
}

// Load reads a team, without its members. The caller has authorised it.
func Load(ctx context.Context, q bun.IDB, org id.Org, team id.Team) (Team, error) {
	return load(ctx, selectTeams(q, org), team)
}

func load(ctx context.Context, query *bun.SelectQuery, team id.Team) (t Team, err error) {
	err = query.Model(&t).Where("team.id = ?", team).Scan(ctx)
	return t, fault.IfMissing(err, "There is no such team.")
}

// lock holds a team until the transaction ends. It is read afterwards, so that its lists are those that the last holder left.
func lock(ctx context.Context, tx bun.Tx, org id.Org, team id.Team) (Team, error) {
	if _, err := tx.ExecContext(ctx, "SELECT FROM teams WHERE org_id = ? AND id = ? FOR NO KEY UPDATE", org, team); err != nil {
		return Team{}, fmt.Errorf("lock team: %w", err)
	}
	return Load(ctx, tx, org, team)
}

// LoadAll reads an organisation's teams by name, without their members. The caller has authorised it.
func LoadAll(ctx context.Context, q bun.IDB, org id.Org) (teams []Team, err error) {
	if err := selectTeams(q, org).Model(&teams).OrderExpr("lower(name)").Scan(ctx); err != nil {
		return nil, fmt.Errorf("list teams: %w", err)
	}
	return teams, nil
}

// readsAll is true of staff who may see every person.
func readsAll(by account.Actor) bool { return by.Is(account.Issuer, account.Auditor) }

// Teams lists them all for staff, and for anyone else those that they manage.
func (s *Service) Teams(ctx context.Context, by account.Actor) ([]Team, error) {
	teams, err := LoadAll(ctx, s.DB, by.Org.ID)
	return slices.DeleteFunc(teams, func(t Team) bool { return !readsAll(by) && !slices.Contains(t.Managers, by.Person) }), err
}

// Get returns a team to an admin.
func (s *Service) Get(ctx context.Context, by account.Actor, team id.Team) (Team, error) {
	if err := by.Require(account.Admin); err != nil {
		return Team{}, err
	}
	return Load(ctx, s.DB, by.Org.ID, team)
}

// Whole is Get with the members.
func (s *Service) Whole(ctx context.Context, by account.Actor, team id.Team) (Team, error) {
	if err := by.Require(account.Admin); err != nil {
		return Team{}, err
	}
	return load(ctx, selectTeams(s.DB, by.Org.ID).Apply(withMembers), team)
}

// Find returns one page of whole teams by the API's filters.
func (s *Service) Find(ctx context.Context, by account.Actor, q filter.Query) (paging.List[Team], error) {
	if err := by.Require(account.Admin); err != nil {
		return paging.List[Team]{}, err
	}
	var teams []Team
	return filter.Page(ctx, selectTeams(s.DB, by.Org.ID).Apply(withMembers).Model(&teams), &teams, filter.Columns{
		"id":        filter.Of(filter.UUID, "team.id"),
		"name":      filter.Of(filter.Lower, "lower(team.name)"),
		"search":    filter.Of(filter.Lower, "lower(team.name)"),
		"createdAt": filter.Of(filter.Time, "team.created_at"),
	}, q)
}

// Input is a team as an admin edits it. Whatever is nil stays as it is.
type Input struct {
	Name              *string
	Required          []id.Type
	Members, Managers []id.Person
}

// CheckName checks and trims a team's name.
func CheckName(c *fault.Check, name string) string {
	return c.Required("name", "team's name", name, 100)
}

// Save changes a team, or without an id makes one.
func (s *Service) Save(ctx context.Context, by account.Actor, team id.Team, in Input) (Team, error) {
	if err := by.Require(account.Admin); err != nil {
		return Team{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (t Team, err error) {
		if team == "" {
			t, err = s.Insert(ctx, tx, by.Source(), *cmp.Or(in.Name, new("")))
		} else {
			t, err = lock(ctx, tx, by.Org.ID, team)
		}
		if err != nil {
			return t, err
		}
		if err := s.define(ctx, tx, by, &t, in); err != nil {
			return t, err
		}
		if err := s.replace(ctx, tx, by, t, Member, in.Members); err != nil {
			return t, err
		}
		if err := s.replace(ctx, tx, by, t, Manager, in.Managers); err != nil {
			return t, err
		}
		return load(ctx, selectTeams(tx, t.Org).Apply(withMembers), t.ID)
	})
}

// Insert stores an empty team. The caller has authorised it.
func (s *Service) Insert(ctx context.Context, tx bun.Tx, source event.Source, name string) (Team, error) {
	var c fault.Check
	t := Team{ID: id.New[id.Team](), Org: source.Org, Name: CheckName(&c, name), CreatedAt: s.Now()}
	if err := c.Err(); err != nil {
		return t, err
	}
	if _, err := tx.NewInsert().Model(&t).Returning("NULL").Exec(ctx); err != nil {
		return t, explainDuplicate(err, t)
	}
	return t, s.Events.Record(ctx, tx, source, t.event(Created))
}

func explainDuplicate(err error, t Team) error {
	if db.IsUnique(err, "teams_name") {
		return fault.Field("name", "There is already a team called %s.", t.Name)
	}
	return fmt.Errorf("store team: %w", err)
}

// define changes a locked team's name and what it requires.
func (s *Service) define(ctx context.Context, tx bun.Tx, by account.Actor, t *Team, in Input) error {
	var c fault.Check
	was := *t
	t.Name = CheckName(&c, *cmp.Or(in.Name, &t.Name))
	if in.Required != nil {
		t.Required = slices.Compact(slices.Sorted(slices.Values(in.Required)))
	}
	if err := c.Err(); err != nil {
		return err
	}
	if t.Name == was.Name && slices.Equal(t.Required, was.Required) {
		return nil
	}
	if _, err := tx.NewUpdate().Model(t).Column("name").WherePK().Exec(ctx); err != nil {
		return explainDuplicate(err, *t)
	}
	if _, err := tx.ExecContext(ctx, "DELETE FROM team_requirements WHERE team_id = ?", t.ID); err != nil {
		return fmt.Errorf("clear requirements: %w", err)
	}
	var labels []string
	err := tx.NewRaw(`WITH chosen AS (SELECT id, label FROM credential_types WHERE org_id = ? AND id::text = ANY (?)),
		stored AS (INSERT INTO team_requirements SELECT ?, id FROM chosen) SELECT label FROM chosen ORDER BY label`,
		t.Org, pgdialect.Array(t.Required), t.ID).Scan(ctx, &labels)
	if err != nil {
		return fmt.Errorf("store requirements: %w", err)
	}
	if len(labels) != len(t.Required) {
		return fault.Field("requiredTypes", "One of the required types is not a credential type.")
	}
	updated := t.event(Updated)
	updated.Note += ": " + cmp.Or(strings.Join(labels, ", "), "—")
	return s.Events.Record(ctx, tx, by.Source(), updated)
}

// Delete removes a team. Its people and their credentials stay.
func (s *Service) Delete(ctx context.Context, by account.Actor, team id.Team) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error { return s.Remove(ctx, tx, by.Source(), team) })
}

// Remove is Delete inside a transaction. The caller has authorised it.
func (s *Service) Remove(ctx context.Context, tx bun.Tx, source event.Source, team id.Team) error {
	t, err := lock(ctx, tx, source.Org, team)
	if err != nil {
		return err
	}
	if _, err := tx.NewDelete().Model(&t).WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("delete team: %w", err)
	}
	return s.Events.Record(ctx, tx, source, t.event(Deleted))
}
