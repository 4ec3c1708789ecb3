package account

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// Method is the first proof that someone gave of who they are. It is the code of SignedIn, and is empty in older sessions.
type Method string

const (
	ByPassword Method = "password"
	ByLink     Method = "link"
	BySSO      Method = "sso"
	// ByPasskey is two factors by itself, since the device checks a PIN, face or finger.
	ByPasskey Method = "passkey"
	// ByCommandLine is the way back in. Whoever runs the server is past every second factor and StaffRule.
	ByCommandLine Method = "command_line"
)

// pendingLife is how long someone has to give their second factor.
const pendingLife = 15 * time.Minute

// NeedsSecondFactor marks the refusal of a session that is pending.
const NeedsSecondFactor fault.Code = "second_factor_needed"

var errPending = fault.Unauthenticated("Confirm that it is you to carry on.").WithCode(NeedsSecondFactor)

// StartSession signs in a person whom the caller has locked, and returns the token for the cookie.
// If they have yet to give a second factor, the session is pending.
func (s *Service) StartSession(ctx context.Context, tx bun.Tx, p Person, method Method, device string) (secret.Token, error) {
	return s.start(ctx, tx, p, Session{Method: method, Device: device})
}

// SignInAs signs someone in on the word of whoever runs the server. It is for the demo.
func (s *Service) SignInAs(ctx context.Context, p Person, device string) (secret.Token, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (secret.Token, error) {
		p, err := LockPerson(ctx, tx, p.Org, p.ID)
		if err != nil {
			return "", err
		}
		return s.StartSession(ctx, tx, p, ByCommandLine, device)
	})
}

func (s *Service) start(ctx context.Context, tx bun.Tx, p Person, session Session) (secret.Token, error) {
	if p.Disabled() {
		return "", fault.New(fault.KindForbidden, errDisabled.Message)
	}
	org, err := LoadOrg(ctx, tx, p.Org)
	if err != nil {
		return "", err
	}
	if p.IsStaff() && !org.StaffRule.admits(session.Method) {
		return "", SSORequired{Org: org}
	}
	now, token := s.Now(), secret.NewToken()
	session.ID, session.Person, session.TokenHash = id.New[SessionID](), p.ID, token.Hash()
	session.CreatedAt, session.LastSeenAt, session.ExpiresAt = now, now, now.Add(pendingLife)
	session.SecondFactor = session.Method == ByPasskey
	session.Pending = true
	if _, err := tx.NewInsert().Model(&session).Returning("NULL").Exec(ctx); err != nil {
		return "", fmt.Errorf("store session: %w", err)
	}
	if p.SecondFactor && !session.SecondFactor && session.Method != ByCommandLine {
		return token, nil
	}
	return token, s.open(ctx, tx, p, session)
}

// open makes a pending session one that works, and carries out a reset that waited for that.
func (s *Service) open(ctx context.Context, tx bun.Tx, p Person, session Session) error {
	now := s.Now()
	opened, err := db.Changed(tx.ExecContext(ctx, `UPDATE sessions SET pending = false, new_password = NULL, second_factor = ?, created_at = ?, expires_at = ?
		WHERE id = ? AND pending`, session.SecondFactor, now, now.Add(SessionLife), session.ID))
	if err != nil {
		return fmt.Errorf("open session: %w", err)
	}
	if !opened {
		return errSignedOut
	}
	if session.NewPassword != "" {
		if err := s.setPassword(ctx, tx, p, session.NewPassword, session.ID, AndTokens); err != nil {
			return err
		}
		if err := s.Warn(ctx, tx, p, message.New("Your password has been changed")); err != nil {
			return err
		}
	}
	if _, err := tx.ExecContext(ctx, "UPDATE people SET signed_in_at = ? WHERE id = ?", now, p.ID); err != nil {
		return fmt.Errorf("note sign-in: %w", err)
	}
	return s.Events.Record(ctx, tx, p.source(), event.Event{Type: SignedIn, Person: p.ID, Code: string(session.Method)})
}

// Pending is a sign-in that waits for a second factor.
type Pending struct {
	Person  Person
	session Session
}

// ResetsPassword reports whether finishing it will also set a new password.
func (p Pending) ResetsPassword() bool { return p.session.NewPassword != "" }

// Pending returns the pending sign-in of a session's token.
func (s *Service) Pending(ctx context.Context, token secret.Token) (Pending, error) {
	var waiting Pending
	err := s.DB.NewSelect().Model(&waiting.session).Where("token_hash = ? AND pending AND expires_at > ?", token.Hash(), s.Now()).Scan(ctx)
	if db.IsMissing(err) {
		return waiting, errSignedOut
	}
	if err != nil {
		return waiting, fmt.Errorf("load pending session: %w", err)
	}
	if err := s.DB.NewSelect().Model(&waiting.Person).Where("id = ?", waiting.session.Person).Scan(ctx); err != nil {
		return waiting, fmt.Errorf("load who is signing in: %w", err)
	}
	return waiting, nil
}

// Complete finishes a sign-in whose person the caller has locked, and whose second factor it has checked.
func (s *Service) Complete(ctx context.Context, tx bun.Tx, waiting Pending) error {
	waiting.session.SecondFactor = true
	return s.open(ctx, tx, waiting.Person, waiting.session)
}

// RecentSignIn is how long after signing in someone may change the ways into an account.
const RecentSignIn = 15 * time.Minute

// NeedsRecentSignIn marks a refusal that signing in again will cure.
const NeedsRecentSignIn fault.Code = "recent_sign_in_needed"

// RequireRecent refuses a browser that signed in a while ago, and may since have been left open or stolen.
func (s *Service) RequireRecent(by Actor) error {
	if by.Session != "" && s.Now().Sub(by.SignedInAt) > RecentSignIn {
		return fault.Unauthenticated("To do this, first sign in again.").WithCode(NeedsRecentSignIn)
	}
	return nil
}

// LockSelf locks the actor's own row for a change to the ways into their account. It needs a recent sign-in.
func (s *Service) LockSelf(ctx context.Context, tx bun.Tx, by Actor) (Person, error) {
	if err := s.RequireRecent(by); err != nil {
		return Person{}, err
	}
	return lockSignedIn(ctx, tx, by)
}

// lockSignedIn refuses a request that began before its session was ended, so that nothing it makes outlives that.
func lockSignedIn(ctx context.Context, tx bun.Tx, by Actor) (Person, error) {
	p, err := LockPerson(ctx, tx, by.Org.ID, by.Person)
	if err != nil {
		return p, err
	}
	if by.Session == "" {
		return p, nil
	}
	alive, err := tx.NewSelect().Table("sessions").Where("id = ?", by.Session).Exists(ctx)
	if err != nil {
		return p, fmt.Errorf("look for the session: %w", err)
	}
	if !alive {
		return p, errSignedOut
	}
	return p, nil
}
