package factor

import (
	"context"
	"errors"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/db"
)

// Wrong codes are counted for the person, so signing in again gives no fresh tries. Neither rule blocks a passkey.
var (
	wrongCodes = throttle.Rule{
		Name: "second-factor", Limit: 5, Window: 15 * time.Minute,
		TooMany: "Too many wrong codes: the limit is %d.",
	}
	wrongCodesInADay = throttle.Rule{
		Name: "second-factor-day", Limit: 20, Window: 24 * time.Hour,
		TooMany: "Too many wrong codes in a day: the limit is %d.",
	}
)

// GiveCode finishes a pending sign-in with a code from an authenticator app, or a recovery code.
func (s *Service) GiveCode(ctx context.Context, waiting account.Pending, code string) error {
	code = tidy(code)
	if code == "" {
		return fault.Field("code", "Enter the code.")
	}
	tries := []throttle.Try{{Rule: wrongCodes, Key: string(waiting.Person.ID)}, {Rule: wrongCodesInADay, Key: string(waiting.Person.ID)}}
	if err := s.Throttle.TakeAll(ctx, tries...); err != nil {
		return err
	}
	err := db.Do(ctx, s.DB, func(tx bun.Tx) error {
		p, err := account.LockPerson(ctx, tx, waiting.Person.Org, waiting.Person.ID)
		if err != nil {
			return err
		}
		if len(code) == codeDigits {
			err = s.spendAppCode(ctx, tx, p.ID, code)
		} else {
			err = s.spendRecoveryCode(ctx, tx, p, code)
		}
		if err != nil {
			return err
		}
		return s.accounts.Complete(ctx, tx, waiting)
	})
	if errors.Is(err, errWrongCode) {
		return err
	}
	return errors.Join(err, s.Throttle.RefundAll(ctx, tries...))
}

// GivePasskey finishes a pending sign-in with a passkey of the same person.
func (s *Service) GivePasskey(ctx context.Context, waiting account.Pending, answer Answer) error {
	key, err := s.checkAnswer(ctx, answer)
	if err != nil {
		return err
	}
	if key.Person != waiting.Person.ID {
		return fault.Invalid("That passkey is for another account.")
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		if _, err := s.use(ctx, tx, key); err != nil {
			return err
		}
		return s.accounts.Complete(ctx, tx, waiting)
	})
}

// SignIn starts a session with a passkey alone.
func (s *Service) SignIn(ctx context.Context, answer Answer, device string) (secret.Token, error) {
	key, err := s.checkAnswer(ctx, answer)
	if err != nil {
		return "", err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (secret.Token, error) {
		p, err := s.use(ctx, tx, key)
		if err != nil {
			return "", err
		}
		return s.accounts.StartSession(ctx, tx, p, account.ByPasskey, device)
	})
}
