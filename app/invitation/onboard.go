package invitation

import (
	"cmp"
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// Found spends an onboarding invitation to create an organisation, and signs in its new admin.
// That account is always a new one, at the invited address if there is one, and is no operator.
func (s *Service) Found(ctx context.Context, token secret.Token, f account.Founding, device string) (secret.Token, error) {
	r, err := s.Look(ctx, token)
	if err != nil {
		return "", err
	}
	if err := r.Refusal(); err != nil {
		return "", err
	}
	if r.Invitation.Action != FoundOrganisation {
		return "", fault.Forbidden("This invitation is not for setting up an organisation.")
	}
	f.Email = cmp.Or(r.Expected(), f.Email)
	if err := f.Prepare(); err != nil {
		return "", err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (secret.Token, error) {
		if err := s.relock(ctx, tx, &r); err != nil {
			return "", err
		}
		if err := r.Refusal(); err != nil {
			return "", err
		}
		admin, err := s.accounts.Found(ctx, tx, f, false)
		if err != nil {
			return "", err
		}
		if err := s.use(ctx, tx, &r.Invitation, Outcome{Type: "organisation", ID: string(admin.Org)}); err != nil {
			return "", err
		}
		return s.accounts.StartSession(ctx, tx, admin, account.ByPassword, device)
	})
}

// Organisations lists every organisation of the installation by name, for an operator, who sees nothing inside them.
func (s *Service) Organisations(ctx context.Context, by account.Actor, w paging.Window) (paging.List[account.Org], error) {
	if !by.Operator {
		return paging.List[account.Org]{}, fault.Forbidden("Only an operator of this installation can do this.")
	}
	var orgs []account.Org
	return paging.Page(ctx, s.DB.NewSelect().Model(&orgs).Order("name", "id"), &orgs, w)
}
