package grant

import (
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/statuslist"
	"github.com/laurel-portal/laurel/db"
)

// Revoke ends a grant, and every copy of it, and mails its holder.
func (s *Service) Revoke(ctx context.Context, by account.Actor, grant id.Grant, reason string) (Grant, error) {
	return only(s.RevokeAll(ctx, by, []id.Grant{grant}, Act{Reason: reason}))
}

// RevokeAll revokes all of the grants or none. The number of its statements does not grow with theirs.
func (s *Service) RevokeAll(ctx context.Context, by account.Actor, ids []id.Grant, act Act) ([]Grant, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) ([]Grant, error) {
		grants, err := s.lockAll(ctx, tx, by, ids, Grant.RequireRevocable)
		if err != nil {
			return nil, err
		}
		return s.revoke(ctx, tx, by, grants, act)
	})
}

// RevokeHeld revokes the active or suspended grant that a person has of a type.
func (s *Service) RevokeHeld(ctx context.Context, by account.Actor, person id.Person, typeValue string, act Act) (Grant, error) {
	t, err := s.Issuable(ctx, by, typeValue)
	if err != nil {
		return Grant{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Grant, error) {
		p, err := account.LockPerson(ctx, tx, by.Org.ID, person)
		if err != nil {
			return Grant{}, err
		}
		if err := by.RefuseSelf(p.ID, ""); err != nil {
			return Grant{}, err
		}
		g, found, err := s.Current(ctx, tx, p.ID, t.ID)
		if err != nil {
			return g, err
		}
		if found {
			return only(s.revoke(ctx, tx, by, []Grant{g}, act))
		}
		// A superseded grant can outlast the one that replaced it, and its copies verify elsewhere until the sweep has seen that.
		g, found, err = s.latest(ctx, tx, p.ID, t.ID, SQLAt(outlastingSQL, "?"), s.Now())
		if err != nil {
			return g, err
		}
		if !found {
			return g, fault.NotFound("%s has no active %s credential.", p.Called(), t.Label)
		}
		return only(s.revoke(ctx, tx, by, []Grant{g}, act))
	})
}

// outlastingSQL picks a superseded grant g whose own last day has not passed.
const outlastingSQL = "g.status = 'superseded' AND (g.expires_at IS NULL OR g.expires_at > ?now)"

// RevokeIn is RevokeAll inside a transaction. It passes over grants that are already revoked.
func (s *Service) RevokeIn(ctx context.Context, tx bun.Tx, by account.Actor, ids []id.Grant, act Act) error {
	if len(ids) == 0 {
		return nil
	}
	grants, err := s.lockAll(ctx, tx, by, ids, Grant.RequireIssuer)
	if err != nil {
		return err
	}
	grants = slices.DeleteFunc(grants, func(g Grant) bool { return g.Status == Revoked })
	if len(grants) == 0 {
		return nil
	}
	_, err = s.revoke(ctx, tx, by, grants, act)
	return err
}

// revoke ends grants whose holders are locked, and every earlier one that they superseded. Offers, passes and the rest follow the events.
func (s *Service) revoke(ctx context.Context, tx bun.Tx, by account.Actor, grants []Grant, act Act) ([]Grant, error) {
	var c fault.Check
	act.Reason = CheckReason(&c, "reason", act.Reason)
	if err := c.Err(); err != nil {
		return nil, err
	}
	ended, err := withRenewed(ctx, tx, IDs(grants))
	if err != nil {
		return nil, err
	}
	now := s.Now()
	_, err = tx.ExecContext(ctx, "UPDATE grants SET status = 'revoked', revoked_at = ?, revoked_by = ?, revocation_reason = ?, "+noSuspension+" WHERE id IN (?)",
		now, bun.NullZero(by.Person), act.Reason, bun.List(ended))
	if err != nil {
		return nil, fmt.Errorf("revoke grants: %w", err)
	}
	if err := statuslist.Revoke(ctx, tx, ended); err != nil {
		return nil, err
	}
	grants, err = s.LoadAll(ctx, tx, by.Org.ID, IDs(grants))
	if err != nil {
		return nil, err
	}
	if err := s.Events.Record(ctx, tx, by.Source(), act.events(grants, WasRevoked)...); err != nil {
		return nil, err
	}
	if act.Quiet {
		return grants, nil
	}
	return grants, s.TellRevoked(ctx, tx, by.Org, grants...)
}
