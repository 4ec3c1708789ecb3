package account

import (
	"context"
	"fmt"
	"unicode/utf8"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// MinPassword is the least number of characters in a password.
const MinPassword = 10

func checkPassword(c *fault.Check, password string) {
	if n := utf8.RuneCountInString(password); n < MinPassword || n > 200 {
		c.Add("password", "The password must be %d to 200 characters. A few unrelated words make a good one.", MinPassword)
	}
}

// Credentials are what the sign-in form sends. Org is a slug, needed only when they fit accounts in several organisations.
type Credentials struct{ Email, Password, Org string }

// SignIn checks a password and starts a session. Where the password opens accounts
// in several organisations, it returns those to choose from instead.
func (s *Service) SignIn(ctx context.Context, in Credentials, device string) (secret.Token, []Org, error) {
	var c fault.Check
	in.Email = c.Email("email", in.Email)
	if in.Password == "" {
		c.Add("password", "Enter your password, or ask for a sign-in link instead.")
	}
	if err := c.Err(); err != nil {
		return "", nil, err
	}
	people, err := s.accountsOf(ctx, in.Email, in.Org)
	if err != nil {
		return "", nil, err
	}
	opened, err := s.guess(ctx, in.Email, people, in.Password)
	if err != nil {
		return "", nil, err
	}
	if len(opened) == 0 {
		return "", nil, errWrongPassword
	}
	if len(opened) > 1 {
		var orgs []Org
		ids := slice.Map(opened, func(p Person) id.Org { return p.Org })
		err := s.DB.NewSelect().Model(&orgs).Where("id IN (?)", bun.List(ids)).Order("name").Scan(ctx)
		if err != nil {
			return "", nil, fmt.Errorf("load organisations to choose from: %w", err)
		}
		return "", orgs, nil
	}
	token, err := db.InTx(ctx, s.DB, func(tx bun.Tx) (secret.Token, error) {
		checked := opened[0]
		p, err := LockPerson(ctx, tx, checked.Org, checked.ID)
		if err != nil {
			return "", err
		}
		if p.PasswordHash != checked.PasswordHash { // it was reset while we hashed
			return "", errWrongPassword
		}
		return s.StartSession(ctx, tx, p, ByPassword, device)
	})
	return token, nil, err
}

var (
	errWrongPassword = fault.Field("password", "The email address or password is wrong.")
	errWrongCurrent  = fault.Field("current_password", "The current password is wrong.")
)

// accountsOf finds the enabled people with an address, in one organisation or in any.
func (s *Service) accountsOf(ctx context.Context, email, slug string) ([]Person, error) {
	var people []Person
	query := s.DB.NewSelect().Model(&people).Where("lower(email) = lower(?) AND disabled_at IS NULL", email).
		OrderExpr("signed_in_at DESC NULLS LAST").Limit(10)
	if slug != "" {
		query.Where("org_id = (SELECT id FROM organisations WHERE slug = ?)", slug)
	}
	if err := query.Scan(ctx); err != nil {
		return nil, fmt.Errorf("find accounts by address: %w", err)
	}
	return people, nil
}

// ChangePassword sets the actor's password and ends their other sessions. Someone who has one must give it,
// and someone who has none must have signed in recently.
func (s *Service) ChangePassword(ctx context.Context, by Actor, current, password string, reach Reach) error {
	var c fault.Check
	checkPassword(&c, password)
	if err := c.Err(); err != nil {
		return err
	}
	checked, err := LoadPerson(ctx, s.DB, by.Org.ID, by.Person)
	if err != nil {
		return err
	}
	if err := s.requireOwner(ctx, by, checked, current); err != nil {
		return err
	}
	hash := hashPassword(password)
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		p, err := lockSignedIn(ctx, tx, by)
		if err != nil {
			return err
		}
		if p.PasswordHash != checked.PasswordHash {
			return errWrongCurrent
		}
		if err := s.setPassword(ctx, tx, p, hash, by.Session, reach); err != nil {
			return err
		}
		return s.Warn(ctx, tx, p, message.New("Your password has been changed"))
	})
}

func (s *Service) requireOwner(ctx context.Context, by Actor, p Person, password string) error {
	if p.PasswordHash == "" {
		return s.RequireRecent(by)
	}
	opened, err := s.guess(ctx, p.Email, []Person{p}, password)
	if err != nil {
		return err
	}
	if len(opened) == 0 {
		return errWrongCurrent
	}
	return nil
}

func (s *Service) setPassword(ctx context.Context, tx bun.Tx, p Person, hash string, keep SessionID, reach Reach) error {
	if _, err := tx.ExecContext(ctx, "UPDATE people SET password_hash = ? WHERE id = ?", hash, p.ID); err != nil {
		return fmt.Errorf("store password: %w", err)
	}
	if err := s.shutOut(ctx, tx, p.source(), p.ID, keep, reach); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, p.source(), event.Event{Type: PasswordChanged, Person: p.ID})
}
