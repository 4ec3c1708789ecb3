package sso

import (
	"context"
	"fmt"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// SignIn ends a code flow that this browser began, and starts a session. The first time, the person is found
// by the address that the provider has verified, or joins if the organisation allows it.
func (s *Service) SignIn(ctx context.Context, org account.Org, state, code, device string) (secret.Token, error) {
	provider, err := s.Provider(ctx, org.ID)
	if err != nil {
		return "", err
	}
	who, err := s.Return(ctx, provider, state, code)
	if err != nil {
		return "", err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (secret.Token, error) {
		known, err := linkedPerson(ctx, tx, org.ID, who.Issuer, who.Subject)
		if err != nil {
			return "", err
		}
		var p account.Person
		if known == "" {
			p, err = s.link(ctx, tx, provider, who)
		} else {
			p, err = account.LockPerson(ctx, tx, org.ID, known)
		}
		if err != nil {
			return "", err
		}
		return s.accounts.StartSession(ctx, tx, p, device)
	})
}

// linkedPerson returns whom an account at a provider is linked to, or "" for nobody.
func linkedPerson(ctx context.Context, q bun.IDB, org id.Org, issuer, subject string) (id.Person, error) {
	var person id.Person
	err := q.QueryRowContext(ctx, "SELECT person_id FROM identities WHERE org_id = ? AND issuer = ? AND subject = ?", org, issuer, subject).Scan(&person)
	if db.IsMissing(err) {
		return "", nil
	}
	if err != nil {
		return "", fmt.Errorf("load identity: %w", err)
	}
	return person, nil
}

// link ties an account at the provider to a person, at their first sign-in.
func (s *Service) link(ctx context.Context, tx bun.Tx, provider Provider, who Account) (account.Person, error) {
	if who.Email == "" {
		return account.Person{}, fault.Forbidden("%s has not verified your email address, so we cannot tell which account is yours.", provider.Name)
	}
	p, err := s.findOrAdmit(ctx, tx, provider, who)
	if err != nil {
		return p, err
	}
	// Any admin can name a provider that vouches for anyone, which must not make them an operator.
	if p.Operator && provider.UpdatedBy != p.ID {
		return p, fault.Forbidden("An operator's account is linked only to a provider that they saved themselves. Sign in with your password or an emailed link.")
	}
	linked, err := db.Changed(tx.ExecContext(ctx, "INSERT INTO identities VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING", p.Org, who.Issuer, who.Subject, p.ID, s.Now()))
	if err != nil {
		return p, fmt.Errorf("store identity: %w", err)
	}
	if linked {
		return p, s.Events.Record(ctx, tx, event.From(p.Org, event.ByExternal), event.Event{Type: Linked, Person: p.ID})
	}
	owner, err := linkedPerson(ctx, tx, p.Org, who.Issuer, who.Subject)
	if err != nil {
		return p, err
	}
	if owner != p.ID {
		return p, fault.Forbidden("The account of %s is linked to another account at %s. Ask an admin to unlink it.", who.Email, provider.Name)
	}
	return p, nil // a concurrent first sign-in has just linked them
}

// findOrAdmit returns the person with the account's address. Where the provider allows it, someone new or without a role joins.
func (s *Service) findOrAdmit(ctx context.Context, tx bun.Tx, provider Provider, who Account) (account.Person, error) {
	p, err := account.LoadPersonByEmail(ctx, tx, provider.Org, who.Email)
	unknown := fault.Is(err, fault.KindNotFound)
	if err != nil && !unknown {
		return p, err
	}
	if provider.MayJoin && (unknown || len(p.Roles) == 0) {
		return s.accounts.Admit(ctx, tx, provider.Org, who.Name, who.Email)
	}
	if unknown {
		return p, fault.Forbidden("There is no account for %s here. Ask an admin to add you.", who.Email)
	}
	return p, nil
}

// Unlink forgets which accounts at providers belong to the person with an address. Their next sign-in links one afresh.
func (s *Service) Unlink(ctx context.Context, by account.Actor, email string) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		var people []id.Person
		err := tx.NewRaw("DELETE FROM identities WHERE person_id = (SELECT id FROM people WHERE org_id = ? AND lower(email) = lower(?)) RETURNING person_id",
			by.Org.ID, strings.TrimSpace(email)).Scan(ctx, &people)
		if err != nil {
			return fmt.Errorf("unlink identities: %w", err)
		}
		if len(people) == 0 {
			return fault.Field("email", "Nobody with that email address has signed in through a provider.")
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: Unlinked, Person: people[0]})
	})
}
