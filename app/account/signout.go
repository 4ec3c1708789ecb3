package account

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// Reach says whether signing someone out also ends their API tokens.
type Reach bool

const (
	BrowsersOnly Reach = false
	AndTokens    Reach = true
)

// EndSession signs the actor out of one browser.
func (s *Service) EndSession(ctx context.Context, by Actor, session SessionID) error {
	err := s.DB.QueryRowContext(ctx, "DELETE FROM sessions WHERE id = ? AND person_id = ? RETURNING id", session, by.Person).Scan(&session)
	return fault.IfMissing(err, "There is no such session.")
}

// Leave ends the session of a browser's token, pending or not. It need not exist.
func (s *Service) Leave(ctx context.Context, token secret.Token) error {
	if _, err := s.DB.ExecContext(ctx, "DELETE FROM sessions WHERE token_hash = ?", token.Hash()); err != nil {
		return fmt.Errorf("end session: %w", err)
	}
	return nil
}

// SignOutElsewhere signs the actor out of every browser but this one.
func (s *Service) SignOutElsewhere(ctx context.Context, by Actor, reach Reach) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		p, err := lockSignedIn(ctx, tx, by)
		if err != nil {
			return err
		}
		return s.signOut(ctx, tx, by, p.ID, reach)
	})
}

// SignOutEverywhere is an admin ending someone's sessions, mailed links and API tokens. The admin's own browser stays signed in.
func (s *Service) SignOutEverywhere(ctx context.Context, by Actor, person id.Person) error {
	return s.Administer(ctx, by, person, func(tx bun.Tx, p Person) error { return s.signOut(ctx, tx, by, p.ID, AndTokens) })
}

func (s *Service) signOut(ctx context.Context, tx bun.Tx, by Actor, person id.Person, reach Reach) error {
	if err := s.shutOut(ctx, tx, by.Source(), person, by.Session, reach); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: SignedOut, Person: person})
}

// shutOut ends a locked person's links, and their sessions but for one.
func (s *Service) shutOut(ctx context.Context, tx bun.Tx, source event.Source, person id.Person, keep SessionID, reach Reach) error {
	if _, err := tx.ExecContext(ctx, "DELETE FROM account_links WHERE person_id = ?", person); err != nil {
		return fmt.Errorf("end links: %w", err)
	}
	if _, err := tx.ExecContext(ctx, "DELETE FROM sessions WHERE person_id = ? AND id::text <> ?", person, keep); err != nil {
		return fmt.Errorf("end sessions: %w", err)
	}
	if reach == BrowsersOnly {
		return nil
	}
	if err := endTokens(ctx, tx, person); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, source, event.Event{Type: TokensEnded, Person: person})
}

func endTokens(ctx context.Context, tx bun.Tx, person id.Person) error {
	if _, err := tx.ExecContext(ctx, "DELETE FROM api_tokens WHERE person_id = ?", person); err != nil {
		return fmt.Errorf("end API tokens: %w", err)
	}
	return nil
}

// SetSecondFactor notes whether a locked person has one. With their first, every other browser must sign in again and give it.
func (s *Service) SetSecondFactor(ctx context.Context, tx bun.Tx, by Actor, p Person, has bool) error {
	if has == p.SecondFactor {
		return nil
	}
	if _, err := tx.ExecContext(ctx, "UPDATE people SET second_factor = ? WHERE id = ?", has, p.ID); err != nil {
		return fmt.Errorf("note second factor: %w", err)
	}
	if err := s.shutOut(ctx, tx, by.Source(), p.ID, by.Session, BrowsersOnly); err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, "UPDATE sessions SET second_factor = ? WHERE person_id = ?", has, p.ID); err != nil {
		return fmt.Errorf("note the session's second factor: %w", err)
	}
	return nil
}
