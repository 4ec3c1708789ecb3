package sso

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// SignIn ends a code flow that this browser began, and starts a session.
func (s *Service) SignIn(ctx context.Context, org account.Org, back Callback, device string) (secret.Token, error) {
	provider, err := s.Provider(ctx, org.ID)
	if err != nil {
		return "", err
	}
	who, err := s.Return(ctx, provider, back)
	if err != nil {
		return "", err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (secret.Token, error) {
		m, err := match(ctx, tx, provider, who)
		if err != nil {
			return "", err
		}
		var p account.Person
		if m.Joins {
			p, err = s.accounts.Admit(ctx, tx, org.ID, who.Name, who.Email)
		} else {
			p, err = account.LockPerson(ctx, tx, org.ID, m.Person.ID)
		}
		if err != nil {
			return "", err
		}
		if err := s.link(ctx, tx, provider, who, p); err != nil {
			return "", err
		}
		return s.accounts.StartSession(ctx, tx, p, account.BySSO, device)
	})
}

// Match is whom an account at the provider signs in as.
type Match struct {
	Person account.Person // zero for someone new
	Linked bool           // they have signed in with it before
	Joins  bool           // they are new, or have no role yet, and the provider lets them join
}

// match finds the person by the provider's subject or, the first time, by the address that it vouches for. It changes nothing.
func match(ctx context.Context, q bun.IDB, provider Provider, who Account) (m Match, err error) {
	known, err := linkedPerson(ctx, q, provider.Org, who.Issuer, who.Subject)
	if err != nil {
		return m, err
	}
	if known != "" {
		m.Linked = true
		m.Person, err = account.LoadPerson(ctx, q, provider.Org, known)
		return m, err
	}
	if who.Email == "" {
		return m, fault.Forbidden("%s has not verified your email address, so we cannot tell which account is yours. %s", provider.Name, who.AboutEmail)
	}
	m.Person, err = account.LoadPersonByEmail(ctx, q, provider.Org, who.Email)
	unknown := fault.Is(err, fault.KindNotFound)
	if err != nil && !unknown {
		return m, err
	}
	m.Joins = provider.MayJoin && provider.Allows(who.Email) && len(m.Person.Roles) == 0
	switch {
	case unknown && provider.MayJoin && !m.Joins:
		return m, fault.Forbidden("There is no account for %s here, and addresses at %s cannot join by themselves. Ask an admin to add you.", who.Email, domainOf(who.Email))
	case unknown && !m.Joins:
		return m, fault.Forbidden("There is no account for %s here. Ask an admin to add you.", who.Email)
	case unknown:
		return m, nil
	case m.Person.Operator && provider.UpdatedBy != m.Person.ID:
		// Any admin can name a provider that vouches for anyone, which must not make them an operator.
		return m, fault.Forbidden("An operator's account is linked only to a provider that they saved themselves. Sign in another way, and save it once under Single sign-on.")
	}
	taken, err := q.NewSelect().Table("identities").Where("person_id = ? AND issuer = ? AND subject <> ?", m.Person.ID, who.Issuer, who.Subject).Exists(ctx)
	if err != nil {
		return m, fmt.Errorf("look for another identity: %w", err)
	}
	if taken {
		return m, errLinkedElsewhere(provider, who)
	}
	return m, nil
}

func errLinkedElsewhere(provider Provider, who Account) error {
	return fault.Forbidden("The account of %s is linked to another account at %s. Ask an admin to unlink it.", who.Email, provider.Name)
}

// link ties an account at the provider to a locked person, unless it is already, and notes the other ids that it has for them.
func (s *Service) link(ctx context.Context, tx bun.Tx, provider Provider, who Account, p account.Person) error {
	first, err := db.Changed(tx.ExecContext(ctx, "INSERT INTO identities (org_id, issuer, subject, person_id, created_at) VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
		p.Org, who.Issuer, who.Subject, p.ID, s.Now()))
	if err != nil {
		return fmt.Errorf("store identity: %w", err)
	}
	theirs, err := db.Changed(tx.ExecContext(ctx, "UPDATE identities SET other_ids = ? WHERE org_id = ? AND issuer = ? AND subject = ? AND person_id = ?",
		otherIDs(provider, who), p.Org, who.Issuer, who.Subject, p.ID))
	if err != nil {
		return fmt.Errorf("store an identity's other ids: %w", err)
	}
	if !theirs { // another first sign-in has just won
		return errLinkedElsewhere(provider, who)
	}
	if !first {
		return nil
	}
	return s.Events.Record(ctx, tx, event.From(p.Org, event.ByExternal), event.Event{Type: Linked, Person: p.ID})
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

// Unlink forgets which accounts at providers belong to the person with an address. Their next sign-in links one afresh.
func (s *Service) Unlink(ctx context.Context, by account.Actor, email string) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	if err := s.accounts.RequireRecent(by); err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		var people []id.Person
		err := tx.NewRaw("DELETE FROM identities WHERE person_id = (SELECT id FROM people WHERE org_id = ? AND lower(email) = lower(?)) RETURNING person_id",
			by.Org.ID, fault.CleanEmail(email)).Scan(ctx, &people)
		if err != nil {
			return fmt.Errorf("unlink identities: %w", err)
		}
		if len(people) == 0 {
			return fault.Field("email", "Nobody with that email address has signed in through a provider.")
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: Unlinked, Person: people[0]})
	})
}

// UnlinkReaddressed follows a change of address by someone else. Whoever signed in at the old one may have been a stranger.
func (s *Service) UnlinkReaddressed(ctx context.Context, tx bun.Tx, events []event.Event) error {
	if _, err := tx.ExecContext(ctx, "DELETE FROM identities WHERE person_id IN (?)", bun.List(event.People(events))); err != nil {
		return fmt.Errorf("unlink the identities of a changed address: %w", err)
	}
	return nil
}
