package sso

import (
	"context"
	"strings"

	"github.com/go-jose/go-jose/v4/jwt"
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
		var p account.Person
		known, err := personOf(ctx, tx, org.ID, who.Issuer, who.Subject)
		if err == nil {
			p, err = account.LockPerson(ctx, tx, org.ID, known)
		} else if db.IsMissing(err) {
			p, err = s.link(ctx, tx, provider, who)
		}
		if err != nil {
			return "", err
		}
		return s.accounts.StartSession(ctx, tx, p, device)
	})
}

func personOf(ctx context.Context, q bun.IDB, org id.Org, issuer, subject string) (person id.Person, err error) {
	err = q.QueryRowContext(ctx, "SELECT person_id FROM identities WHERE org_id = ? AND issuer = ? AND subject = ?", org, issuer, subject).Scan(&person)
	return person, err
}

func (s *Service) link(ctx context.Context, tx bun.Tx, provider Provider, who Account) (account.Person, error) {
	if who.Email == "" {
		return account.Person{}, fault.Forbidden("%s has not verified your email address, so we cannot tell which account is yours.", provider.Name)
	}
	p, err := account.LoadPersonByEmail(ctx, tx, provider.Org, who.Email)
	if missing := fault.Is(err, fault.KindNotFound); missing && !provider.MayJoin {
		return p, fault.Forbidden("There is no account for %s here. Ask an admin to add you.", who.Email)
	} else if provider.MayJoin && (missing || (err == nil && len(p.Roles) == 0)) {
		p, err = s.accounts.Admit(ctx, tx, provider.Org, who.Name, who.Email)
	}
	if err != nil {
		return p, err
	}
	// Any admin can name a provider that vouches for anyone, which must not make them an operator.
	if p.Operator && provider.UpdatedBy != p.ID {
		return p, fault.Forbidden("An operator's account is linked only to a provider that they saved themselves. Sign in with your password or an emailed link.")
	}
	linked, err := db.Changed(tx.ExecContext(ctx, "INSERT INTO identities VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING", p.Org, who.Issuer, who.Subject, p.ID, s.Now()))
	if err != nil {
		return p, err
	}
	if linked {
		return p, s.Events.Record(ctx, tx, event.From(p.Org, event.ByExternal), event.Event{Type: Linked, Person: p.ID})
	}
	if owner, err := personOf(ctx, tx, p.Org, who.Issuer, who.Subject); owner == p.ID || (err != nil && !db.IsMissing(err)) {
		return p, err // two first sign-ins at once
	}
	return p, fault.Forbidden("The account of %s is linked to another account at %s. Ask an admin to unlink it.", who.Email, provider.Name)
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
			return err
		}
		if len(people) == 0 {
			return fault.Field("email", "Nobody with that email address has signed in through a provider.")
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: Unlinked, Person: people[0]})
	})
}

// Bearer returns whom a provider's JWT belongs to, with the roles they have now. Handled is
// false for a token that no provider could have signed, as Laurel's own are.
func (s *Service) Bearer(ctx context.Context, token secret.Token) (_ account.Actor, handled bool, _ error) {
	parsed, err := jwt.ParseSigned(string(token), algorithms)
	if err != nil {
		return account.Actor{}, false, nil
	}
	// What the token says of itself only picks the provider whose keys will judge it.
	var said jwt.Claims
	if parsed.UnsafeClaimsWithoutVerification(&said) != nil || len(said.Audience) == 0 || !fault.IsText(said.Issuer+said.Subject+strings.Join(said.Audience, "")) {
		return account.Actor{}, true, account.ErrBadToken
	}
	var providers []Provider
	if err := s.DB.NewSelect().Model(&providers).Where("issuer = ? AND audience IN (?)", said.Issuer, bun.List([]string(said.Audience))).Scan(ctx); err != nil {
		return account.Actor{}, true, err
	}
	if len(providers) != 1 {
		return account.Actor{}, true, account.ErrBadToken
	}
	verified, err := s.verify(ctx, providers[0], providers[0].Audience, string(token))
	if err != nil {
		return account.Actor{}, true, account.ErrBadToken
	}
	person, err := personOf(ctx, s.DB, providers[0].Org, providers[0].Issuer, verified.Subject)
	if db.IsMissing(err) {
		return account.Actor{}, true, fault.Unauthenticated("The token's subject is not linked to a person. Sign in to Laurel through %s once.", providers[0].Name)
	} else if err != nil {
		return account.Actor{}, true, err
	}
	actor, err := s.accounts.ActorFor(ctx, person)
	return actor, true, err
}
