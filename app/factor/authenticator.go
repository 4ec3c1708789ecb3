package factor

import (
	"context"
	"encoding/base32"
	"fmt"
	"strings"
	"time"

	"github.com/pquerna/otp"
	"github.com/pquerna/otp/hotp"
	"github.com/pquerna/otp/totp"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

const (
	keyPurpose   secret.Purpose = "authenticator-key"
	setupPurpose secret.Purpose = "authenticator-setup"

	// setupLife leaves time to install an app.
	setupLife = 2 * time.Hour
	// Six digits, SHA-1 and thirty seconds are all that some apps can do.
	stepSeconds = 30
	codeDigits  = 6
)

// Setup is what someone enters in their authenticator app.
type Setup struct {
	Ticket Ticket
	Key    string // in base32, to type
	URI    string // otpauth://…, to scan
}

// BeginAuthenticator makes a key, or gives that of an earlier ticket again while it lasts.
func (s *Service) BeginAuthenticator(by account.Actor, earlier Ticket) (Setup, error) {
	if err := s.accounts.RequireRecent(by); err != nil {
		return Setup{}, err
	}
	seed, err := openTicket[[]byte](s, setupPurpose, by.Person, earlier)
	if err != nil {
		seed = secret.Random(20)
	}
	// Apps split the label at its first colon.
	key, err := totp.Generate(totp.GenerateOpts{Issuer: strings.ReplaceAll(by.Org.Name, ":", " "), AccountName: by.Email, Secret: seed})
	if err != nil {
		return Setup{}, fmt.Errorf("make an authenticator's key: %w", err)
	}
	ticket, err := sealTicket(s, setupPurpose, by.Person, setupLife, seed)
	return Setup{Ticket: ticket, Key: key.Secret(), URI: key.URL()}, err
}

// AddAuthenticator takes a code to show that the app has the ticket's key. It replaces any authenticator that the actor had.
func (s *Service) AddAuthenticator(ctx context.Context, by account.Actor, ticket Ticket, code string) ([]RecoveryCode, error) {
	seed, err := openTicket[[]byte](s, setupPurpose, by.Person, ticket)
	if err != nil {
		return nil, err
	}
	return s.change(ctx, by, AuthenticatorAdded, message.New("An authenticator app has been added to your account"), func(tx bun.Tx) error {
		step, right := stepOf(seed, tidy(code), s.Now())
		if !right {
			return fault.Field("code", "That is not the code that your app shows now. Check that your phone sets its clock by itself.")
		}
		_, err := tx.ExecContext(ctx, `INSERT INTO authenticators AS old (person_id, sealed_secret, last_step, created_at) VALUES (?, ?, ?, ?)
			ON CONFLICT (person_id) DO UPDATE SET sealed_secret = EXCLUDED.sealed_secret, created_at = EXCLUDED.created_at,
				last_step = greatest(old.last_step, EXCLUDED.last_step)`, by.Person, s.Master.Seal(keyPurpose, seed), step, s.Now())
		if err != nil {
			return fmt.Errorf("store authenticator: %w", err)
		}
		return nil
	})
}

// RemoveAuthenticator removes the actor's.
func (s *Service) RemoveAuthenticator(ctx context.Context, by account.Actor) error {
	_, err := s.change(ctx, by, AuthenticatorRemoved, message.New("The authenticator app has been removed from your account"), func(tx bun.Tx) error {
		removed, err := db.Changed(tx.ExecContext(ctx, "DELETE FROM authenticators WHERE person_id = ?", by.Person))
		if err != nil {
			return fmt.Errorf("remove authenticator: %w", err)
		}
		if !removed {
			return fault.Conflict("You have no authenticator app.")
		}
		return nil
	})
	return err
}

// stepOf finds the step of a code: this one, or the next or last, since clocks differ and typing takes time.
func stepOf(seed []byte, code string, now time.Time) (step int64, right bool) {
	key := base32.StdEncoding.EncodeToString(seed)
	current := now.Unix() / stepSeconds
	for _, step := range []int64{current + 1, current, current - 1} {
		right, err := hotp.ValidateCustom(code, uint64(step), key, hotp.ValidateOpts{Digits: codeDigits, Algorithm: otp.AlgorithmSHA1})
		if err == nil && right {
			return step, true
		}
	}
	return 0, false
}

var (
	errWrongCode = fault.Field("code", "That code is wrong.")
	errUsedCode  = fault.Field("code", "That code has been used. Wait for your app to show the next.")
)

// spendAppCode takes a locked person's code, once.
func (s *Service) spendAppCode(ctx context.Context, tx bun.Tx, person id.Person, code string) error {
	var sealed []byte
	err := tx.QueryRowContext(ctx, "SELECT sealed_secret FROM authenticators WHERE person_id = ?", person).Scan(&sealed)
	if db.IsMissing(err) {
		return errWrongCode
	}
	if err != nil {
		return fmt.Errorf("load authenticator: %w", err)
	}
	seed, err := s.Master.Open(keyPurpose, sealed)
	if err != nil {
		return fmt.Errorf("unseal an authenticator's key: %w", err)
	}
	step, right := stepOf(seed, code, s.Now())
	if !right {
		return errWrongCode
	}
	fresh, err := db.Changed(tx.ExecContext(ctx, "UPDATE authenticators SET last_step = ?0 WHERE person_id = ?1 AND last_step < ?0", step, person))
	if err != nil {
		return fmt.Errorf("spend an authenticator's code: %w", err)
	}
	if !fresh {
		return errUsedCode
	}
	return nil
}
