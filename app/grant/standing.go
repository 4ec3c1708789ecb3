package grant

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// Status is where a grant stands.
type Status string

const (
	Active     Status = "active"
	Suspended  Status = "suspended"
	Revoked    Status = "revoked"
	Expired    Status = "expired"
	Superseded Status = "superseded"
)

// Statuses lists them all.
var Statuses = []Status{Active, Suspended, Revoked, Expired, Superseded}

// Standing is all that decides whether a grant counts. Its stored status may lag behind its dates.
type Standing struct {
	Status         Status    `bun:"status"` // with the dates applied, when read through this package
	ExpiresAt      time.Time `bun:"expires_at,nullzero"`
	SuspendedUntil time.Time `bun:"suspended_until,nullzero"` // zero for a suspension without an end
}

func reached(moment, now time.Time) bool { return !moment.IsZero() && !now.Before(moment) }

// At is the status at a moment. A suspension lasts past the last day, or waiting would get round it.
func (s Standing) At(now time.Time) Status {
	status := s.Status
	if status == Suspended && reached(s.SuspendedUntil, now) {
		status = Active
	}
	if status == Active && reached(s.ExpiresAt, now) {
		status = Expired
	}
	return status
}

// Counts reports whether the grant qualifies its holder at a moment. A status that it does not know does not.
func (s Standing) Counts(now time.Time) bool { return s.At(now) == Active }

// The constants below are SQL about a grant g. Those that depend on the time have ?now in its place; see SQLAt.
const (
	// CountsSQL is Standing.Counts.
	CountsSQL = `((g.status = 'active' OR g.status = 'suspended' AND g.suspended_until <= ?now) AND (g.expires_at IS NULL OR g.expires_at > ?now))`
	// StatusSQL is Standing.At.
	StatusSQL = `(CASE WHEN ` + CountsSQL + ` THEN 'active'
		WHEN g.status = 'active' OR g.status = 'suspended' AND g.suspended_until <= ?now THEN 'expired' ELSE g.status END)`
	// EndedSQL picks a grant that has run out or been renewed. Each of its three parts has an index.
	EndedSQL = `(g.status IN ('expired', 'superseded') OR g.status = 'suspended' AND g.expires_at <= ?now OR g.status = 'active' AND g.expires_at <= ?now)`
	// CurrentSQL picks the one grant that holds a person's place for a type, whether or not it counts.
	CurrentSQL = `g.status IN ('active', 'suspended')`
	// RevocationStandsSQL picks a revoked grant whose holder has had no other of its type since, nor kept one at the time.
	RevocationStandsSQL = `(g.status = 'revoked' AND NOT EXISTS (SELECT FROM grants other
		WHERE other.person_id = g.person_id AND other.type_id = g.type_id AND other.status <> 'revoked'
			AND (other.status = 'suspended' OR other.expires_at IS NULL OR other.expires_at > g.revoked_at)))`
	// CopiesEndedSQL picks a grant whose copies are all revoked: it was, or it has outlasted the renewal that took its place.
	CopiesEndedSQL = `(g.status = 'revoked' OR ` + outlastingSQL + ` AND NOT EXISTS (SELECT FROM grants renewal
		WHERE renewal.person_id = g.person_id AND renewal.type_id = g.type_id AND renewal.status IN ('active', 'suspended')))`
)

// SQLAt gives one of the constants above the parameter that holds the time: "?0" for bun, or "$3" for pgx.
func SQLAt(sql, parameter string) string { return strings.ReplaceAll(sql, "?now", parameter) }

// CountingAt narrows a query over grants, as g, to those that count at now.
func CountingAt(now time.Time) func(*bun.SelectQuery) *bun.SelectQuery {
	return func(q *bun.SelectQuery) *bun.SelectQuery { return q.Where(SQLAt(CountsSQL, "?0"), now) }
}

// Vouches says what a grant's public page and signed copies are worth now: Active if they are valid.
// That is its status, except for a grant that was renewed, whose copies are still in wallets. Those hold until
// their own last day, but only while the grant that took its place counts.
func (s *Service) Vouches(ctx context.Context, q bun.IDB, g Grant) (Status, error) {
	now := s.Now()
	if g.Status != Superseded {
		return g.At(now), nil
	}
	if reached(g.ExpiresAt, now) {
		return Expired, nil
	}
	current, found, err := s.Current(ctx, q, g.PersonID, g.TypeID)
	if err != nil {
		return "", err
	}
	if !found {
		return Expired, nil
	}
	return current.Status, nil
}

// Current returns the person's active or suspended grant of a type. Lock the person first, and the answer holds until the transaction ends.
func (s *Service) Current(ctx context.Context, q bun.IDB, person id.Person, t id.Type) (g Grant, found bool, err error) {
	g, found, err = s.latest(ctx, q, person, t, CurrentSQL)
	if g.Status == Expired {
		return Grant{}, false, nil
	}
	return g, found, err
}

// Held is Current for a grant that counts.
func (s *Service) Held(ctx context.Context, q bun.IDB, person id.Person, t id.Type) (g Grant, held bool, err error) {
	g, _, err = s.Current(ctx, q, person, t)
	if !g.Counts(s.Now()) {
		return Grant{}, false, err
	}
	return g, true, nil
}

// HeldTypes returns the types of the person's grants that count, by label.
func (s *Service) HeldTypes(ctx context.Context, q bun.IDB, person id.Person) ([]Type, error) {
	types := []Type{}
	counting := q.NewSelect().Model((*Grant)(nil)).Column("type_id").Apply(CountingAt(s.Now())).Where("g.person_id = ?", person)
	err := q.NewSelect().Model(&types).Where("id IN (?)", counting).OrderExpr("lower(label)").Scan(ctx)
	if err != nil {
		return types, fmt.Errorf("load the types that the person holds: %w", err)
	}
	return types, nil
}

// Revocation returns the grant whose revocation still stands against a person for a type. Staff see it before they give the type again.
func (s *Service) Revocation(ctx context.Context, q bun.IDB, person id.Person, t id.Type) (g Grant, stands bool, err error) {
	return s.latest(ctx, q, person, t, RevocationStandsSQL)
}

// EndedOn returns the person's expired grant of a type that has a last day.
func (s *Service) EndedOn(ctx context.Context, q bun.IDB, person id.Person, t id.Type, lastDay calendar.Day) (g Grant, found bool, err error) {
	return s.latest(ctx, q, person, t, "g.status IN ('active', 'expired') AND g.last_day = ?", lastDay)
}

// latest returns the newest of a person's grants of a type that meet a condition.
func (s *Service) latest(ctx context.Context, q bun.IDB, person id.Person, t id.Type, condition string, args ...any) (Grant, bool, error) {
	grants, err := s.load(ctx, q, "g.person_id = ? AND g.type_id = ? AND "+condition, append([]any{person, t}, args...)...)
	if len(grants) == 0 {
		return Grant{}, false, err
	}
	return grants[0], true, nil
}
