package account

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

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

	Method       Method `bun:"method"`
	SecondFactor bool   `bun:"second_factor"`         // one was given
	Pending      bool   `bun:"pending"`               // one has yet to be
	NewPassword  string `bun:"new_password,nullzero"` // the hash from a reset, which waits for it too
}

var errSignedOut = fault.Unauthenticated("You have been signed out. Sign in again to carry on.")

// Resume returns who a session's token belongs to.
func (s *Service) Resume(ctx context.Context, token secret.Token) (Actor, error) {
	var a Actor
	var session Session
	now := s.Now()
	err := s.DB.Pool.QueryRow(ctx, "SELECT "+actorColumns+", s.id::text, s.method, s.created_at, s.last_seen_at, s.pending, s.second_factor FROM "+actorFrom+
		" JOIN sessions s ON s.person_id = p.id WHERE s.token_hash = $1 AND s.expires_at > $2", token.Hash(), now).
		Scan(a.targets(&a.Session, &a.Method, &a.SignedInAt, &session.LastSeenAt, &session.Pending, &session.SecondFactor)...)
	if db.IsMissing(err) {
		return Actor{}, errSignedOut
	}
	if err != nil {
		return Actor{}, fmt.Errorf("load session: %w", err)
	}
	if session.Pending {
		return Actor{}, errPending
	}
	if now.Sub(session.LastSeenAt) > touchEvery {
		if _, err := s.DB.ExecContext(ctx, "UPDATE sessions SET last_seen_at = ? WHERE id = ?", now, a.Session); err != nil {
			return Actor{}, fmt.Errorf("note use of session: %w", err)
		}
	}
	return a.underRule(session.SecondFactor)
}

// Sessions lists where the actor is signed in, the latest first.
func (s *Service) Sessions(ctx context.Context, by Actor) ([]Session, error) {
	var sessions []Session
	err := s.DB.NewSelect().Model(&sessions).Where("person_id = ? AND expires_at > ? AND NOT pending", by.Person, s.Now()).
		Order("last_seen_at DESC").Limit(50).Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("list sessions: %w", err)
	}
	return sessions, nil
}
