package factor

import (
	"context"
	"fmt"
	"strings"
	"unicode"

	"github.com/uptrace/bun"
	"golang.org/x/text/unicode/norm"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

const recoveryPurpose secret.Purpose = "recovery-code"

const recoveryCodes = 10

// RecoveryCode stands in for a second factor, once. It is twelve digits, which anyone can copy from paper: "1234 5678 9012".
type RecoveryCode string

// tidy drops the spaces and dashes with which people copy a code.
func tidy(code string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, norm.NFKC.String(code))
}

func (s *Service) recoveryMAC(person id.Person, code string) []byte {
	return s.Master.MAC(recoveryPurpose, []byte(string(person)+":"+tidy(code)))
}

// makeRecoveryCodes replaces those of a locked person.
func (s *Service) makeRecoveryCodes(ctx context.Context, tx bun.Tx, person id.Person) ([]RecoveryCode, error) {
	if _, err := tx.ExecContext(ctx, "DELETE FROM recovery_codes WHERE person_id = ?", person); err != nil {
		return nil, fmt.Errorf("delete recovery codes: %w", err)
	}
	codes := make([]RecoveryCode, recoveryCodes)
	for i := range codes {
		code := secret.Digits(4) + " " + secret.Digits(4) + " " + secret.Digits(4)
		codes[i] = RecoveryCode(code)
		if _, err := tx.ExecContext(ctx, "INSERT INTO recovery_codes VALUES (?, ?) ON CONFLICT DO NOTHING", person, s.recoveryMAC(person, code)); err != nil {
			return nil, fmt.Errorf("store a recovery code: %w", err)
		}
	}
	return codes, nil
}

// RenewRecoveryCodes replaces the actor's, and returns the only copy of the new ones.
func (s *Service) RenewRecoveryCodes(ctx context.Context, by account.Actor) (codes []RecoveryCode, err error) {
	_, err = s.change(ctx, by, CodesRenewed, message.New("New recovery codes have been made for your account"), func(tx bun.Tx) error {
		has, err := load(ctx, tx, by.Person)
		if err != nil {
			return err
		}
		if has.Count() == 0 {
			return fault.Conflict("Add a passkey or an authenticator app first.")
		}
		codes, err = s.makeRecoveryCodes(ctx, tx, by.Person)
		return err
	})
	if err != nil {
		return nil, err
	}
	return codes, nil
}

// spendRecoveryCode takes one of a locked person's, and tells them how many are left.
func (s *Service) spendRecoveryCode(ctx context.Context, tx bun.Tx, p account.Person, code string) error {
	spent, err := db.Changed(tx.ExecContext(ctx, "DELETE FROM recovery_codes WHERE person_id = ? AND code_mac = ?", p.ID, s.recoveryMAC(p.ID, code)))
	if err != nil {
		return fmt.Errorf("spend a recovery code: %w", err)
	}
	if !spent {
		return errWrongCode
	}
	has, err := load(ctx, tx, p.ID)
	if err != nil {
		return err
	}
	left := message.Plural(has.RecoveryCodes, "You have %d left, and can make new ones under Your account.", "You have %d left, and can make new ones under Your account.")
	if err := s.accounts.Warn(ctx, tx, p, message.New("A recovery code has been used to sign in to your account"), left); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, event.Source{Org: p.Org, Kind: event.ByPerson, Actor: p.ID}, event.Event{Type: CodeUsed, Person: p.ID})
}
