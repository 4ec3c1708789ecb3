package grant

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/statuslist"
	"github.com/laurel-portal/laurel/db"
)

// Suspension is an Act that stops grants from counting for a time.
type Suspension struct {
	Act
	Until calendar.Day // its last day; without one it lasts until staff end it
}

// Suspend suspends all of the grants or none. Each keeps its place, so nothing else can give its holder the type.
func (s *Service) Suspend(ctx context.Context, by account.Actor, ids []id.Grant, in Suspension) ([]Grant, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) ([]Grant, error) {
		grants, err := s.lockAll(ctx, tx, by, ids, Grant.RequireSuspendable)
		if err != nil {
			return nil, err
		}
		now := s.Now()
		if err := in.check(by.Org.Day(now)); err != nil {
			return nil, err
		}
		_, err = tx.ExecContext(ctx, `UPDATE grants SET status = 'suspended', suspended_at = ?, suspended_by = ?, suspended_until = ?, suspension_reason = ?
			WHERE id IN (?)`, now, bun.NullZero(by.Person), bun.NullZero(in.Until.End(by.Org.Location())), in.Reason, bun.List(ids))
		if err != nil {
			return nil, fmt.Errorf("suspend grants: %w", err)
		}
		affected, err := withRenewed(ctx, tx, IDs(grants))
		if err != nil {
			return nil, err
		}
		if err := statuslist.Suspend(ctx, tx, affected); err != nil {
			return nil, err
		}
		grants, err = s.LoadAll(ctx, tx, by.Org.ID, IDs(grants))
		if err != nil {
			return nil, err
		}
		if err := s.Events.Record(ctx, tx, by.Source(), in.events(grants, WasSuspended)...); err != nil {
			return nil, err
		}
		if in.Quiet {
			return grants, nil
		}
		return grants, s.Tell(ctx, tx, slice.Map(grants, func(g Grant) News { return s.suspensionNews(by.Org, g) })...)
	})
}

func (in *Suspension) check(today calendar.Day) error {
	var c fault.Check
	in.checkWithReason(&c)
	switch {
	case in.Until == "":
	case !in.Until.Valid() || in.Until >= "9999":
		c.Add("until", "The last day of the suspension (until) must be a date, such as 2027-03-31.")
	case in.Until < today:
		c.Add("until", "The last day of the suspension must be today or later.")
	}
	return c.Err()
}

// Reinstate ends a suspension. The grant counts again with the dates that it had, unless those have passed.
func (s *Service) Reinstate(ctx context.Context, by account.Actor, grant id.Grant, act Act) (Grant, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Grant, error) {
		grants, err := s.lockAll(ctx, tx, by, []id.Grant{grant}, Grant.RequireReinstatable)
		if err != nil {
			return Grant{}, err
		}
		var c fault.Check
		act.Reason = CheckReason(&c, "reason", act.Reason)
		if err := c.Err(); err != nil {
			return Grant{}, err
		}
		if err := s.lift(ctx, tx, by.Source(), grants, act); err != nil {
			return Grant{}, err
		}
		return s.LoadGrant(ctx, tx, by.Org.ID, grant)
	})
}

const noSuspension = "suspended_at = NULL, suspended_by = NULL, suspended_until = NULL, suspension_reason = ''"

// lift ends the suspension of grants whose holders are locked. A follower mails them, since some need a fresh copy.
func (s *Service) lift(ctx context.Context, tx bun.Tx, source event.Source, grants []Grant, act Act) error {
	if _, err := tx.ExecContext(ctx, "UPDATE grants SET status = 'active', "+noSuspension+" WHERE id IN (?)", bun.List(IDs(grants))); err != nil {
		return fmt.Errorf("reinstate grants: %w", err)
	}
	affected, err := withRenewed(ctx, tx, IDs(grants))
	if err != nil {
		return err
	}
	if err := statuslist.Reinstate(ctx, tx, affected); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, source, act.events(grants, Reinstated)...)
}

// liftDue records the end of the suspensions that have run out.
func (s *Service) liftDue(ctx context.Context, tx bun.Tx, org account.Org) (int, error) {
	const due = "org_id = ? AND status = 'suspended' AND suspended_until <= ?"
	now := s.Now()
	var holders []id.Person
	err := tx.NewRaw("SELECT person_id FROM grants WHERE "+due+" LIMIT ?", org.ID, now, sweepChunk).Scan(ctx, &holders)
	if err != nil {
		return 0, fmt.Errorf("find suspensions that have run out: %w", err)
	}
	if len(holders) == 0 {
		return 0, nil
	}
	if err := account.LockPeople(ctx, tx, holders); err != nil {
		return 0, err
	}
	var grants []Grant
	err = tx.NewRaw("SELECT id, person_id, type_id FROM grants WHERE "+due+" AND person_id IN (?)", org.ID, now, bun.List(holders)).Scan(ctx, &grants)
	if err != nil {
		return 0, fmt.Errorf("read suspensions that have run out: %w", err)
	}
	if len(grants) == 0 {
		return 0, nil
	}
	return len(grants), s.lift(ctx, tx, account.System(org).Source(), grants, Act{})
}
