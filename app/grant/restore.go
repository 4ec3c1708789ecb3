package grant

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// Restore undoes a mistaken revocation. It returns a new grant with the old one's facts: the revoked row stays, and so its
// copies stay revoked. Followers move the public link over, and send a fresh copy.
func (s *Service) Restore(ctx context.Context, by account.Actor, grant id.Grant, act Act) (Grant, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Grant, error) {
		old, err := only(s.lockAll(ctx, tx, by, []id.Grant{grant}, Grant.RequireRestorable))
		if err != nil {
			return Grant{}, err
		}
		var c fault.Check
		act.checkWithReason(&c)
		if err := c.Err(); err != nil {
			return Grant{}, err
		}
		if err := s.RequireUnreplaced(ctx, tx, old); err != nil {
			return Grant{}, err
		}
		neverExpiring := old.Type // the old dates stand, whatever the type's validity has become
		neverExpiring.ValidForDays, neverExpiring.ValidForMonths = 0, 0
		g, err := s.Create(ctx, tx, by.Source(), by.Org, Grant{
			Person: old.Person, Type: neverExpiring, Profile: old.Profile, Source: old.Source, Restores: old.ID, GrantedByID: by.Person,
			HolderName: old.HolderName, Facts: old.Facts, Claims: old.Claims, Standing: Standing{ExpiresAt: old.ExpiresAt},
		})
		if err != nil {
			return g, err
		}
		if err := s.Events.Record(ctx, tx, by.Source(), act.event(g, Restored)); err != nil {
			return g, err
		}
		return s.LoadGrant(ctx, tx, g.Org, g.ID)
	})
}

// RequireUnreplaced refuses a revoked grant that has been restored, or whose holder has another of its type.
func (s *Service) RequireUnreplaced(ctx context.Context, q bun.IDB, revoked Grant) error {
	restored, err := s.RestoredAs(ctx, q, revoked)
	if err != nil {
		return err
	}
	if restored != "" {
		return fault.Conflict("This credential has already been restored.")
	}
	_, found, err := s.Current(ctx, q, revoked.PersonID, revoked.TypeID)
	if err != nil {
		return err
	}
	if found {
		return fault.Conflict("%s has another %s credential, so this one cannot be restored.", revoked.Person.DisplayName(), revoked.Type.Label)
	}
	return nil
}

// RestoredAs returns the grant that restored a revoked one, or "".
func (s *Service) RestoredAs(ctx context.Context, q bun.IDB, revoked Grant) (restored id.Grant, err error) {
	err = q.QueryRowContext(ctx, "SELECT id FROM grants WHERE restores_id = ?", revoked.ID).Scan(&restored)
	if err != nil && !db.IsMissing(err) {
		return "", fmt.Errorf("look for the restored grant: %w", err)
	}
	return restored, nil
}
