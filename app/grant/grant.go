package grant

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// Status is where a grant stands.
type Status string

const (
	Active     Status = "active"
	Revoked    Status = "revoked"
	Expired    Status = "expired"
	Superseded Status = "superseded"
)

// Source is the way in which a grant came about.
type Source string

const (
	FromRequest Source = "request"
	Direct      Source = "direct"
	FromOffer   Source = "offer"
)

// RenewalDays is how long before its last day a grant may be renewed.
const RenewalDays = 30

// Grant is the fact that a person holds a qualification. It is never deleted.
type Grant struct {
	bun.BaseModel `bun:"table:grants,alias:g"`

	ID               id.Grant  `bun:"id,pk"`
	Org              id.Org    `bun:"org_id"`
	PersonID         id.Person `bun:"person_id"`
	TypeID           id.Type   `bun:"type_id"`
	Status           Status    `bun:"status"` // with expiry applied, when read through this package
	Source           Source    `bun:"source"`
	Claims           Claims    `bun:"claims,type:jsonb"`
	Renews           id.Grant  `bun:"renews_id,nullzero"`
	GrantedByID      id.Person `bun:"granted_by,nullzero"`
	GrantedAt        time.Time `bun:"granted_at"`
	ExpiresAt        time.Time `bun:"expires_at,nullzero"`
	RemindedDays     int       `bun:"reminded_days,nullzero"`
	RevokedAt        time.Time `bun:"revoked_at,nullzero"`
	RevokedByID      id.Person `bun:"revoked_by,nullzero"`
	RevocationReason string    `bun:"revocation_reason"`

	Person    account.Person `bun:"rel:belongs-to,join:person_id=id"`
	Type      Type           `bun:"rel:belongs-to,join:type_id=id"`
	GrantedBy account.Person `bun:"rel:belongs-to,join:granted_by=id"`
	RevokedBy account.Person `bun:"rel:belongs-to,join:revoked_by=id"`
}

// applyExpiry marks a grant whose date has passed as expired, which the stored status may not show yet.
func (g *Grant) applyExpiry(now time.Time) {
	if g.Status == Active && !g.ExpiresAt.IsZero() && !now.Before(g.ExpiresAt) {
		g.Status = Expired
	}
}

// Renewable reports whether the grant is active and in its last RenewalDays.
func (g Grant) Renewable(org account.Org, now time.Time) bool {
	return g.Status == Active && !g.ExpiresAt.IsZero() && !g.ExpiresAt.After(org.EndOfDay(now, RenewalDays))
}

func (g Grant) event(happened event.Type) event.Event {
	return event.Event{Type: happened, Person: g.PersonID, CredentialType: g.TypeID, Subject: string(g.ID)}
}

// ActiveAt narrows a query over grants, as g, to those that are active at now.
func ActiveAt(now time.Time) func(*bun.SelectQuery) *bun.SelectQuery {
	return func(q *bun.SelectQuery) *bun.SelectQuery {
		return q.Where("g.status = 'active' AND (g.expires_at IS NULL OR g.expires_at > ?)", now)
	}
}

func withNames(q *bun.SelectQuery) *bun.SelectQuery {
	return q.Relation("Person").Relation("Type").Relation("GrantedBy").Relation("RevokedBy")
}

// LoadGrant reads a grant with its people and type. The caller has authorised it.
func (s *Service) LoadGrant(ctx context.Context, q bun.IDB, org id.Org, grant id.Grant) (Grant, error) {
	var g Grant
	err := q.NewSelect().Model(&g).Apply(withNames).Where("g.org_id = ? AND g.id = ?", org, grant).Scan(ctx)
	if err != nil {
		return g, fault.IfMissing(fmt.Errorf("load the grant: %w", err), "There is no such credential.")
	}
	g.applyExpiry(s.Now())
	return g, nil
}

// Held returns the person's active grant of a type. Lock the person first, and the answer holds until the transaction ends.
func (s *Service) Held(ctx context.Context, q bun.IDB, person id.Person, t id.Type) (g Grant, held bool, err error) {
	err = q.NewSelect().Model(&g).Apply(withNames, ActiveAt(s.Now())).Where("g.person_id = ? AND g.type_id = ?", person, t).Scan(ctx)
	if db.IsMissing(err) {
		return Grant{}, false, nil
	}
	if err != nil {
		return Grant{}, false, fmt.Errorf("load the person's active grant: %w", err)
	}
	return g, true, nil
}

// HeldTypes returns the types of the person's active grants, by label.
func (s *Service) HeldTypes(ctx context.Context, q bun.IDB, person id.Person) ([]Type, error) {
	types := []Type{}
	active := q.NewSelect().Model((*Grant)(nil)).Column("type_id").Apply(ActiveAt(s.Now())).Where("g.person_id = ?", person)
	err := q.NewSelect().Model(&types).Where("id IN (?)", active).OrderExpr("lower(label)").Scan(ctx)
	if err != nil {
		return types, fmt.Errorf("load the types that the person holds: %w", err)
	}
	return types, nil
}

// Create stores a grant for g.Person, whom the caller has locked, of g.Type with checked claims.
// It supersedes one that they hold, in the same instant.
func (s *Service) Create(ctx context.Context, tx bun.Tx, source event.Source, g Grant) (Grant, error) {
	g.ID = id.New[id.Grant]()
	g.Org = g.Person.Org
	g.PersonID = g.Person.ID
	g.TypeID = g.Type.ID
	g.Status = Active
	g.GrantedAt = s.Now()

	old, err := endActive(ctx, tx, g)
	if err != nil {
		return g, err
	}
	switch old.Status {
	case Expired:
		err = s.Events.Record(ctx, tx, source, old.event(HasExpired))
	case Superseded:
		g.Renews = old.ID
		err = s.Events.Record(ctx, tx, source, old.event(WasSuperseded))
	case Active, Revoked: // endActive gives neither, and no status at all if they held none
	}
	if err != nil {
		return g, err
	}
	err = db.Later(ctx, tx, db.Statement{
		Doing: "store the grant",
		SQL: `INSERT INTO grants (id, org_id, person_id, type_id, status, source, claims, renews_id, granted_by, granted_at, expires_at, revocation_reason)
			VALUES ($1, $2, $3, $4, 'active', $5, $6, $7, $8, $9, $10, '')`,
		Args: []any{
			g.ID, g.Org, g.PersonID, g.TypeID, g.Source, g.Claims.With(nil), db.Null(g.Renews), db.Null(g.GrantedByID), g.GrantedAt, db.Null(g.ExpiresAt),
		},
	})
	if err != nil {
		return g, err
	}
	created := g.event(Created)
	created.Code = string(g.Source)
	return g, s.Events.Record(ctx, tx, source, created)
}

// endActive ends the grant that next takes the place of, and returns its id and new status. Those are empty if there is none.
func endActive(ctx context.Context, tx bun.Tx, next Grant) (Grant, error) {
	old := Grant{PersonID: next.PersonID, TypeID: next.TypeID}
	err := db.Now(ctx, tx, db.Statement{
		Doing: "end the earlier grant",
		SQL: `UPDATE grants SET status = CASE WHEN expires_at <= $1 THEN 'expired' ELSE 'superseded' END
			WHERE person_id = $2 AND type_id = $3 AND status = 'active' RETURNING id::text, status`,
		Args: []any{next.GrantedAt, next.PersonID, next.TypeID},
		Read: db.Row(&old.ID, &old.Status),
	})
	return old, err
}
