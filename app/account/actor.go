package account

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// Actor is who calls a service, with their roles as the database has them now.
type Actor struct {
	Org      Org
	Person   id.Person // empty for the system
	Name     string
	Email    string
	Roles    []Role
	Scopes   []id.Type // the types they may handle as an issuer
	Operator bool
	Manages  bool // at least one team

	TokenScopes []TokenScope // set when calling with a scoped API token

	// These are set when signed in through a browser.
	Session    SessionID
	Method     Method
	SignedInAt time.Time
	// MustAddFactor is set for staff who lack the second factor that their organisation requires. Until they add one they have no roles.
	MustAddFactor bool
}

// System acts for an organisation with an admin's rights: the command line and jobs.
func System(org Org) Actor { return Actor{Org: org, Roles: []Role{Admin}} }

// Source names the actor in events.
func (a Actor) Source() event.Source {
	if a.Person == "" {
		return event.From(a.Org.ID, event.BySystem)
	}
	return event.Source{Org: a.Org.ID, Kind: event.ByPerson, Actor: a.Person}
}

// Holds reports whether the actor was given exactly this role.
func (a Actor) Holds(role Role) bool { return slices.Contains(a.Roles, role) }

// Is reports whether the actor may act in one of the roles. An admin may act in all.
func (a Actor) Is(roles ...Role) bool { return a.Holds(Admin) || slices.ContainsFunc(roles, a.Holds) }

// Require refuses an actor who may act in none of the roles.
func (a Actor) Require(roles ...Role) error {
	if a.Is(roles...) {
		return nil
	}
	return fault.Forbidden(roleWordings[roles[0]].needed)
}

// MayIssue reports whether the actor may change requests, grants and offers of a type.
func (a Actor) MayIssue(t id.Type) bool {
	return a.Holds(Admin) || (a.Holds(Issuer) && slices.Contains(a.Scopes, t))
}

// MayRead reports whether the actor may see requests, grants and offers of a type.
func (a Actor) MayRead(t id.Type) bool { return a.Holds(Auditor) || a.MayIssue(t) }

// RefuseSelf keeps an issuer from acting on their own credentials. The subject is known by id, email or both.
func (a Actor) RefuseSelf(person id.Person, email string) error {
	self := (person != "" && person == a.Person) || (email != "" && strings.EqualFold(email, a.Email))
	if self && !a.Holds(Admin) {
		return fault.Forbidden("You cannot handle your own credentials. Ask another issuer or an admin.")
	}
	return nil
}

// Readable narrows a query to the rows whose type, in column, the actor may read.
func (a Actor) Readable(column string) func(*bun.SelectQuery) *bun.SelectQuery {
	return func(q *bun.SelectQuery) *bun.SelectQuery {
		switch {
		case a.Is(Auditor):
			return q
		case a.Holds(Issuer) && len(a.Scopes) > 0:
			return q.Where("? IN (?)", bun.Ident(column), bun.List(a.Scopes))
		}
		return q.Where("false")
	}
}

// actorColumns and actorFrom read an actor in one round trip, since every request needs one.
const (
	actorColumns = `o.id::text, o.slug, o.name, o.time_zone, o.improver_approval, o.staff_rule, o.created_at,
		p.id::text, p.name, coalesce(p.email, ''), p.roles, p.operator,
		ARRAY(SELECT type_id::text FROM issuer_scopes WHERE person_id = p.id), EXISTS (SELECT FROM team_managers WHERE person_id = p.id)`
	actorFrom = `people p JOIN organisations o ON o.id = p.org_id AND p.disabled_at IS NULL`
)

func (a *Actor) targets(more ...any) []any {
	return append([]any{&a.Org.ID, &a.Org.Slug, &a.Org.Name, &a.Org.TimeZone, &a.Org.ImproverApproval, &a.Org.StaffRule, &a.Org.CreatedAt,
		&a.Person, &a.Name, &a.Email, &a.Roles, &a.Operator, &a.Scopes, &a.Manages}, more...)
}

// ActorFor returns a person as an actor. The caller has established that they are who calls.
func (s *Service) ActorFor(ctx context.Context, person id.Person) (Actor, error) {
	var a Actor
	err := s.DB.Pool.QueryRow(ctx, "SELECT "+actorColumns+" FROM "+actorFrom+" WHERE p.id = $1", string(person)).Scan(a.targets()...)
	if db.IsMissing(err) {
		return Actor{}, errDisabled
	}
	if err != nil {
		return Actor{}, fmt.Errorf("load actor: %w", err)
	}
	return a, nil
}

var errDisabled = fault.Unauthenticated("This account is disabled. Ask an admin of your organisation.")
