package sso

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/db"
)

// SetStaffRule says what the organisation's staff must sign in with. To require single sign-on,
// the admin must have just used it, or a provider that does not work would lock everyone out.
func (s *Service) SetStaffRule(ctx context.Context, by account.Actor, rule account.StaffRule) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	if rule != account.AnySignIn && rule != account.RequireSecondFactor && rule != account.RequireSSO {
		return fault.Field("rule", "Choose what staff must sign in with.")
	}
	if rule == by.Org.StaffRule {
		return nil
	}
	if err := s.accounts.RequireRecent(by); err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		if err := account.LockOrg(ctx, tx, by.Org.ID); err != nil {
			return err
		}
		provider, err := LoadProvider(ctx, tx, by.Org.ID)
		if err != nil {
			return err
		}
		switch {
		case rule != account.RequireSSO:
		case !provider.Set():
			return fault.Field("rule", "Set up a provider first, under Single sign-on.")
		case by.Method != account.BySSO:
			return fault.Field("rule", "Sign in with %s yourself first, so that you cannot lock yourself out.", provider.Name)
		default:
			if err := requireOperatorsLinked(ctx, tx, provider); err != nil {
				return err
			}
		}
		return s.accounts.SetStaffRule(ctx, tx, by, rule)
	})
}

// requireOperatorsLinked refuses to leave an operator with no way in: their account is never linked to a provider that someone else saved.
func requireOperatorsLinked(ctx context.Context, tx bun.Tx, provider Provider) error {
	var operator account.Person
	err := tx.NewSelect().Model(&operator).Where("org_id = ? AND operator AND disabled_at IS NULL AND id::text <> ?", provider.Org, provider.UpdatedBy).
		Where("NOT EXISTS (SELECT FROM identities WHERE person_id = p.id AND issuer = ?)", provider.Issuer).Limit(1).Scan(ctx)
	if db.IsMissing(err) {
		return nil
	}
	if err != nil {
		return fmt.Errorf("look for an operator without single sign-on: %w", err)
	}
	return fault.Field("rule", "%s is an operator, and would be locked out. Ask them to save the provider once and sign in with it.", operator.DisplayName())
}
