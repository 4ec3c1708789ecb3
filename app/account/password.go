package account

import (
	"context"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/db"
)

// MinPassword is the least number of characters in a password.
const MinPassword = 10

var (
	passwordsByAccount = throttle.Rule{
		Name: "password-account", Limit: 10, Window: 15 * time.Minute,
		TooMany: "Too many wrong passwords for this account: the limit is %d.",
	}
	passwordsByClient = throttle.Rule{
		Name: "password-client", Limit: 50, Window: 15 * time.Minute,
		TooMany: "Too many wrong passwords from your network: the limit is %d.",
	}
)

func checkPassword(c *fault.Check, password string) {
	if n := utf8.RuneCountInString(password); n < MinPassword || n > 200 {
		c.Add("password", "The password must be %d to 200 characters. A few unrelated words make a good one.", MinPassword)
	}
}

// guess runs a password check under both throttles. Only a wrong guess stays counted.
func (s *Service) guess(ctx context.Context, email string, check func() error) error {
	account, client := strings.ToLower(email), throttle.Client(ctx)
	if err := s.Throttle.Take(ctx, passwordsByClient, client); err != nil {
		return err
	}
	if err := s.Throttle.Take(ctx, passwordsByAccount, account); err != nil {
		return err
	}
	if err := check(); err != nil {
		return err
	}
	if err := s.Throttle.Refund(ctx, passwordsByClient, client); err != nil {
		return err
	}
	return s.Throttle.Refund(ctx, passwordsByAccount, account)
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
	var opened []Person
	err := s.guess(ctx, in.Email, func() error {
		people, err := s.accountsOf(ctx, in.Email, in.Org)
		if err != nil {
			return err
		}
		opened = openedBy(people, in.Password)
		if len(opened) == 0 {
			return fault.Field("password", "The email address or password is wrong.")
		}
		return nil
	})
	if err != nil {
		return "", nil, err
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
	token, err := s.SignInAs(ctx, opened[0], device)
	return token, nil, err
}

// openedBy hashes at least once, so that the time taken does not tell whether an account exists.
func openedBy(people []Person, password string) (opened []Person) {
	hashed := false
	for _, p := range people {
		if p.PasswordHash != "" {
			hashed = true
			if passwordMatches(p.PasswordHash, password) {
				opened = append(opened, p)
			}
		}
	}
	if !hashed {
		passwordMatches(decoyHash(), password)
	}
	return opened
}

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

// ChangePassword sets the actor's password and ends their other sessions. Someone who has one must give it.
func (s *Service) ChangePassword(ctx context.Context, by Actor, current, password string) error {
	var c fault.Check
	checkPassword(&c, password)
	if err := c.Err(); err != nil {
		return err
	}
	p, err := LoadPerson(ctx, s.DB, by.Org.ID, by.Person)
	if err != nil {
		return err
	}
	if p.PasswordHash != "" {
		err := s.guess(ctx, p.Email, func() error {
			if !passwordMatches(p.PasswordHash, current) {
				return fault.Field("current_password", "The current password is wrong.")
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	hash := hashPassword(password)
	return db.Do(ctx, s.DB, func(tx bun.Tx) error { return s.setPassword(ctx, tx, p, hash, by.Session) })
}

func (s *Service) setPassword(ctx context.Context, tx bun.Tx, p Person, hash string, keep SessionID) error {
	if _, err := tx.ExecContext(ctx, "UPDATE people SET password_hash = ? WHERE id = ?", hash, p.ID); err != nil {
		return fmt.Errorf("store password: %w", err)
	}
	if _, err := tx.ExecContext(ctx, "DELETE FROM account_links WHERE person_id = ?", p.ID); err != nil {
		return fmt.Errorf("delete links: %w", err)
	}
	if err := endSessions(ctx, tx, p.ID, keep); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, p.source(), event.Event{Type: PasswordChanged, Person: p.ID})
}
