package account

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

const noOrganisation = "NOT EXISTS (SELECT FROM organisations)"

// NeedsSetup reports whether the installation has no organisation yet.
func (s *Service) NeedsSetup(ctx context.Context) (needed bool, err error) {
	err = s.DB.QueryRowContext(ctx, "SELECT "+noOrganisation).Scan(&needed)
	if err != nil {
		return false, fmt.Errorf("look for an organisation: %w", err)
	}
	return needed, nil
}

// SetupLink returns a new one-time link to /setup, which ends any earlier one, or "" once there is an organisation.
func (s *Service) SetupLink(ctx context.Context) (string, error) {
	token := secret.NewToken()
	needed, err := db.Changed(s.DB.ExecContext(ctx, "UPDATE installation SET setup_token_hash = ? WHERE "+noOrganisation, token.Hash()))
	if err != nil {
		return "", fmt.Errorf("store set-up link: %w", err)
	}
	if !needed {
		return "", nil
	}
	return s.Site.Link(address.Setup, token), nil
}

var errSetupLink = fault.NotFound("This set-up link is no longer valid. Laurel prints a new one each time it starts, until it has been set up.")

// CheckSetupToken refuses any token but that of the current set-up link. It spends nothing.
func (s *Service) CheckSetupToken(ctx context.Context, token secret.Token) error {
	ok, err := s.DB.NewSelect().Table("installation").Where("setup_token_hash = ?", token.Hash()).Where(noOrganisation).Exists(ctx)
	if err != nil {
		return fmt.Errorf("look up set-up link: %w", err)
	}
	if !ok {
		return s.Throttle.Unknown(ctx, errSetupLink)
	}
	return nil
}

// Founding describes a new organisation and its first admin.
type Founding struct {
	Org                   OrgInput
	Name, Email, Password string

	passwordHash string
}

// Prepare checks the input and hashes the password, which is too slow to do inside a transaction.
func (f *Founding) Prepare() error {
	var c fault.Check
	f.Org.Check(&c)
	f.Name = c.Required("name", "name you go by", f.Name, maxName)
	f.Email = c.Email("email", f.Email)
	checkPassword(&c, f.Password)
	if err := c.Err(); err != nil {
		return err
	}
	f.passwordHash = hashPassword(f.Password)
	return nil
}

// Found creates the organisation and admin of a prepared founding. The caller has authorised it.
func (s *Service) Found(ctx context.Context, tx bun.Tx, f Founding, operator bool) (Person, error) {
	org, err := s.insertOrg(ctx, tx, f.Org)
	if err != nil {
		return Person{}, err
	}
	return s.Insert(ctx, tx, System(org).Source(), Person{
		Name: f.Name, Email: f.Email, PasswordHash: f.passwordHash, Roles: []Role{Admin}, Operator: operator,
	})
}

// Setup spends the set-up link to create the first organisation, and signs in its admin, who is the operator.
func (s *Service) Setup(ctx context.Context, token secret.Token, f Founding, device string) (secret.Token, error) {
	if err := s.CheckSetupToken(ctx, token); err != nil {
		return "", err
	}
	if err := f.Prepare(); err != nil {
		return "", err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (secret.Token, error) {
		spent, err := db.Changed(tx.ExecContext(ctx,
			"UPDATE installation SET setup_token_hash = NULL WHERE setup_token_hash = ? AND "+noOrganisation, token.Hash()))
		if err != nil {
			return "", fmt.Errorf("spend set-up link: %w", err)
		}
		if !spent {
			return "", errSetupLink
		}
		admin, err := s.Found(ctx, tx, f, true)
		if err != nil {
			return "", err
		}
		return s.StartSession(ctx, tx, admin, ByPassword, device)
	})
}
