package account

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

const (
	// SessionLife is how long a sign-in lasts.
	SessionLife = 30 * 24 * time.Hour
	// touchEvery keeps "last used" from costing a write on every request.
	touchEvery = 10 * time.Minute
)

// SessionID names a session on the account page. It signs nobody in.
type SessionID = id.Of[Session]

// Session is one signed-in browser.
type Session struct {
	bun.BaseModel `bun:"table:sessions"`

	ID         SessionID `bun:"id,pk"`
	Person     id.Person `bun:"person_id"`
	TokenHash  []byte    `bun:"token_hash"`
	Device     string    `bun:"device"`
	CreatedAt  time.Time `bun:"created_at"`
	LastSeenAt time.Time `bun:"last_seen_at"`
	ExpiresAt  time.Time `bun:"expires_at"`
}

// StartSession signs in a person who has proved who they are, and returns the token for the cookie.
func (s *Service) StartSession(ctx context.Context, tx bun.Tx, p Person, device string) (secret.Token, error) {
	now, token := s.Now(), secret.NewToken()
	enabled, err := db.Changed(tx.ExecContext(ctx, "UPDATE people SET signed_in_at = ? WHERE id = ? AND disabled_at IS NULL", now, p.ID))
	if err != nil {
		return "", fmt.Errorf("note sign-in: %w", err)
	}
	if !enabled {
		return "", fault.New(fault.KindForbidden, errDisabled.Message)
	}
	session := Session{
		ID: id.New[SessionID](), Person: p.ID, TokenHash: token.Hash(), Device: device,
		CreatedAt: now, LastSeenAt: now, ExpiresAt: now.Add(SessionLife),
	}
	if _, err := tx.NewInsert().Model(&session).Exec(ctx); err != nil {
		return "", fmt.Errorf("store session: %w", err)
	}
	return token, s.Events.Record(ctx, tx, p.source(), event.Event{Type: SignedIn, Person: p.ID})
}

// SignInAs is StartSession in a transaction of its own.
func (s *Service) SignInAs(ctx context.Context, p Person, device string) (secret.Token, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (secret.Token, error) { return s.StartSession(ctx, tx, p, device) })
}

// Resume returns who a session's token belongs to.
func (s *Service) Resume(ctx context.Context, token secret.Token) (Actor, error) {
	var a Actor
	var seen time.Time
	now := s.Now()
	err := s.DB.Pool.QueryRow(ctx, "SELECT "+actorColumns+", s.id::text, s.last_seen_at FROM "+actorFrom+
		" JOIN sessions s ON s.person_id = p.id WHERE s.token_hash = $1 AND s.expires_at > $2", token.Hash(), now).
		Scan(a.targets(&a.Session, &seen)...)
	if db.IsMissing(err) {
		return Actor{}, fault.Unauthenticated("You have been signed out. Sign in again to carry on.")
	}
	if err != nil {
		return Actor{}, fmt.Errorf("load session: %w", err)
	}
	if now.Sub(seen) > touchEvery {
		if _, err := s.DB.ExecContext(ctx, "UPDATE sessions SET last_seen_at = ? WHERE id = ?", now, a.Session); err != nil {
			return Actor{}, fmt.Errorf("note use of session: %w", err)
		}
	}
	return a, nil
}

// Sessions lists where the actor is signed in, the latest first.
func (s *Service) Sessions(ctx context.Context, by Actor) ([]Session, error) {
	var sessions []Session
	err := s.DB.NewSelect().Model(&sessions).Where("person_id = ? AND expires_at > ?", by.Person, s.Now()).
		Order("last_seen_at DESC").Limit(50).Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("list sessions: %w", err)
	}
	return sessions, nil
}

// EndSession signs the actor out of one browser.
func (s *Service) EndSession(ctx context.Context, by Actor, session SessionID) error {
	err := s.DB.QueryRowContext(ctx, "DELETE FROM sessions WHERE id = ? AND person_id = ? RETURNING id", session, by.Person).Scan(&session)
	return fault.IfMissing(err, "There is no such session.")
}

// EndSessions signs a person out of every browser but the actor's own. Admins may do it for anyone.
func (s *Service) EndSessions(ctx context.Context, by Actor, person id.Person) error {
	if person == by.Person {
		return endSessions(ctx, s.DB, person, by.Session)
	}
	return s.Administer(ctx, by, person, func(tx bun.Tx, p Person) error { return endSessions(ctx, tx, p.ID, "") })
}

func endSessions(ctx context.Context, q bun.IDB, person id.Person, keep SessionID) error {
	if err := dropEmailChange(ctx, q, person); err != nil {
		return err
	}
	_, err := q.ExecContext(ctx, "DELETE FROM sessions WHERE person_id = ? AND id::text <> ?", person, keep)
	if err != nil {
		return fmt.Errorf("end sessions: %w", err)
	}
	return nil
}
