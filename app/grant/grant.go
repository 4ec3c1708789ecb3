package grant

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// Source is the way in which a grant came about.
type Source string

const (
	FromRequest Source = "request"
	Direct      Source = "direct"
	FromOffer   Source = "offer"
	FromImport  Source = "import"
)

// SoonDays is how near its last day a grant must be for lists to call it expiring.
const SoonDays = 30

// Grant is the fact that a person holds a qualification. It is never deleted, unless the import that made it is withdrawn.
type Grant struct {
	bun.BaseModel `bun:"table:grants,alias:g"`

	ID        id.Grant   `bun:"id,pk"`
	Org       id.Org     `bun:"org_id"`
	PersonID  id.Person  `bun:"person_id"`
	TypeID    id.Type    `bun:"type_id"`
	ProfileID id.Profile `bun:"profile_id"`
	Standing

	// HolderName is fixed when the grant is made, and only a correction changes it. It is empty if nobody knew one.
	HolderName string `bun:"holder_name"`
	Facts
	Claims Claims `bun:"claims,type:jsonb"`

	Source       Source    `bun:"source"`
	Renews       id.Grant  `bun:"renews_id,nullzero"`
	Restores     id.Grant  `bun:"restores_id,nullzero"`
	GrantedByID  id.Person `bun:"granted_by,nullzero"`
	GrantedAt    time.Time `bun:"granted_at"`
	RemindedDays int       `bun:"reminded_days,nullzero"`

	SuspendedAt      time.Time `bun:"suspended_at,nullzero"`
	SuspendedByID    id.Person `bun:"suspended_by,nullzero"`
	SuspensionReason string    `bun:"suspension_reason"`
	RevokedAt        time.Time `bun:"revoked_at,nullzero"`
	RevokedByID      id.Person `bun:"revoked_by,nullzero"`
	RevocationReason string    `bun:"revocation_reason"`

	Person    account.Person  `bun:"rel:belongs-to,join:person_id=id"`
	Type      Type            `bun:"rel:belongs-to,join:type_id=id"`
	Profile   account.Profile `bun:"rel:belongs-to,join:profile_id=id"`
	GrantedBy account.Person  `bun:"rel:belongs-to,join:granted_by=id"`
	RevokedBy account.Person  `bun:"rel:belongs-to,join:revoked_by=id"`
}

// ApplyDates brings a stored grant up to now.
func (g *Grant) ApplyDates(now time.Time) {
	g.Status = g.At(now)
	if g.Status != Suspended {
		g.SuspendedAt, g.SuspendedUntil = time.Time{}, time.Time{}
		g.SuspendedByID, g.SuspensionReason = "", ""
	}
}

// Renewable reports whether the grant counts, and is as near its end as its type asks.
func (g Grant) Renewable(org account.Org, now time.Time) bool {
	return g.Counts(now) && !g.ExpiresAt.IsZero() && !g.ExpiresAt.After(org.EndOfDay(now, g.Type.RenewalDays))
}

// RenewableFrom is the first day on which it is Renewable.
func (g Grant) RenewableFrom() calendar.Day { return g.LastDay.AddDays(-g.Type.RenewalDays) }

// Event is one about the grant.
func (g Grant) Event(happened event.Type) event.Event {
	return event.Event{Type: happened, Person: g.PersonID, CredentialType: g.TypeID, Subject: string(g.ID)}
}

// IDs lists the grants' ids.
func IDs(grants []Grant) []id.Grant { return slice.Map(grants, func(g Grant) id.Grant { return g.ID }) }

// Subjects lists the grants that events are about.
func Subjects(events []event.Event) []id.Grant {
	return slice.Map(events, func(e event.Event) id.Grant { return id.Grant(e.Subject) })
}

func withNames(q *bun.SelectQuery) *bun.SelectQuery {
	return q.Relation("Person").Relation("Type").Relation("Profile").Relation("GrantedBy").Relation("RevokedBy")
}

// load reads the grants that meet a condition, the newest first, with their people, type and profile.
func (s *Service) load(ctx context.Context, q bun.IDB, condition string, args ...any) ([]Grant, error) {
	grants := []Grant{}
	err := q.NewSelect().Model(&grants).Apply(withNames).Where(condition, args...).Order("g.granted_at DESC", "g.id DESC").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("load grants: %w", err)
	}
	now := s.Now()
	for i := range grants {
		grants[i].ApplyDates(now)
	}
	return grants, nil
}

var errMissing = fault.NotFound("There is no such credential.")

// LoadAll reads grants, all of which must exist, in the order given. The caller has authorised it.
func (s *Service) LoadAll(ctx context.Context, q bun.IDB, org id.Org, ids []id.Grant) ([]Grant, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	found, err := s.load(ctx, q, "g.org_id = ? AND g.id IN (?)", org, bun.List(ids))
	if err != nil {
		return nil, err
	}
	position := make(map[id.Grant]int, len(found))
	for i, g := range found {
		position[g.ID] = i
	}
	grants := make([]Grant, len(ids))
	for i, wanted := range ids {
		at, exists := position[wanted]
		if !exists {
			return nil, errMissing
		}
		grants[i] = found[at]
	}
	return grants, nil
}

// LoadGrant is LoadAll for one.
func (s *Service) LoadGrant(ctx context.Context, q bun.IDB, org id.Org, grant id.Grant) (Grant, error) {
	return only(s.LoadAll(ctx, q, org, []id.Grant{grant}))
}

// only unwraps the result of an act on one grant.
func only(grants []Grant, err error) (Grant, error) {
	if err != nil {
		return Grant{}, err
	}
	return grants[0], nil
}
