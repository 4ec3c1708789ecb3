package grant

import (
	"cmp"
	"context"

	"github.com/jackc/pgx/v5/pgtype/zeronull"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// IsSuspended marks a refusal because the person's grant of the type is suspended.
const IsSuspended fault.Code = "grant_suspended"

// ErrSuspended refuses to put anything in the place of a suspended grant.
func ErrSuspended(t Type) error {
	return fault.Conflict("%s is suspended for this person. It must be reinstated or revoked before it can be given again.", t.Label).WithCode(IsSuspended)
}

// Create stores a grant for g.Person, whom the caller has locked, of g.Type under g.Profile, with checked claims and facts.
// It fills in the dates that are left out, and the person's name if there is no other. The grant supersedes one that they hold,
// in the same instant. But if its last day has passed it is only history: it is stored as expired, and changes nothing else.
func (s *Service) Create(ctx context.Context, tx bun.Tx, source event.Source, org account.Org, g Grant) (Grant, error) {
	g.ID = id.New[id.Grant]()
	g.Org = g.Person.Org
	g.PersonID = g.Person.ID
	g.TypeID = g.Type.ID
	g.ProfileID = g.Profile.ID
	g.GrantedAt = s.Now()
	g.HolderName = cmp.Or(g.HolderName, g.Person.Name)
	g.LastDay = cmp.Or(g.LastDay, org.Day(g.ExpiresAt))
	g.Facts = g.Type.Complete(g.Facts, org.Day(g.GrantedAt))
	if g.ExpiresAt.IsZero() { // an offer may end at a time of day
		g.ExpiresAt = g.LastDay.End(org.Location())
	}
	g.Status = Active
	g.ApplyDates(g.GrantedAt)

	var events []event.Event
	if g.Status == Active {
		old, err := s.makeRoom(ctx, tx, org, g)
		if err != nil {
			return g, err
		}
		if old.Status == Expired {
			events = append(events, old.Event(HasExpired))
		} else if old.Status == Superseded {
			g.Renews = old.ID
			events = append(events, old.Event(WasSuperseded))
		}
	}
	if err := insert(ctx, tx, g); err != nil {
		return g, err
	}
	created := g.Event(Created)
	created.Code = string(g.Source)
	return g, s.Events.Record(ctx, tx, source, append(events, created)...)
}

func insert(ctx context.Context, tx bun.Tx, g Grant) error {
	return db.Later(ctx, tx, db.Statement{
		Doing: "store the grant",
		SQL: `INSERT INTO grants (id, org_id, person_id, type_id, profile_id, status, source, claims, renews_id, restores_id, granted_by, granted_at,
				expires_at, holder_name, obtained_on, last_day, awarded_by, number, revocation_reason)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, '')`,
		Args: []any{
			g.ID, g.Org, g.PersonID, g.TypeID, g.ProfileID, g.Status, g.Source, g.Claims.With(nil), db.Null(g.Renews), db.Null(g.Restores),
			db.Null(g.GrantedByID), g.GrantedAt, db.Null(g.ExpiresAt), g.HolderName, g.ObtainedOn, g.LastDay, g.AwardedBy, g.Number,
		},
	})
}

// makeRoom ends the grant whose place next takes, and returns its id and new status. Those are empty if there is none.
// It refuses to end a suspended one.
func (s *Service) makeRoom(ctx context.Context, tx bun.Tx, org account.Org, next Grant) (Grant, error) {
	now := s.Now()
	old := Grant{PersonID: next.PersonID, TypeID: next.TypeID}
	err := db.Now(ctx, tx, db.Statement{
		Doing: "end the earlier grant",
		SQL: `UPDATE grants g SET status = CASE WHEN status = 'suspended' THEN status WHEN expires_at <= $1 THEN 'expired' ELSE 'superseded' END
			WHERE person_id = $2 AND type_id = $3 AND ` + CurrentSQL + ` RETURNING id::text, status, suspended_until`,
		Args: []any{now, next.PersonID, next.TypeID},
		Read: db.Row(&old.ID, &old.Status, (*zeronull.Timestamptz)(&old.SuspendedUntil)),
	})
	if err != nil {
		return old, err
	}
	if old.Status != Suspended {
		return old, nil
	}
	if old.At(now) == Suspended {
		return old, ErrSuspended(next.Type)
	}
	// Its suspension has run out, and the sweep has yet to record that.
	if err := s.lift(ctx, tx, account.System(org).Source(), []Grant{old}, Act{Quiet: true}); err != nil {
		return old, err
	}
	return s.makeRoom(ctx, tx, org, next)
}
