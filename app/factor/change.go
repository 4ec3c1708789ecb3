package factor

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/db"
)

// change runs a change to the actor's own factors, and then does what follows from any.
// If it gave them their first factor, it returns their recovery codes.
func (s *Service) change(ctx context.Context, by account.Actor, happened event.Type, news message.Message, do func(bun.Tx) error) ([]RecoveryCode, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (codes []RecoveryCode, err error) {
		p, err := s.accounts.LockSelf(ctx, tx, by)
		if err != nil {
			return nil, err
		}
		if err := do(tx); err != nil {
			return nil, err
		}
		now, err := load(ctx, tx, p.ID)
		if err != nil {
			return nil, err
		}
		switch {
		case now.Count() > 0 && !p.SecondFactor:
			codes, err = s.makeRecoveryCodes(ctx, tx, p.ID)
		case now.Count() == 0 && p.IsStaff() && by.Org.StaffRule == account.RequireSecondFactor:
			err = fault.Conflict("At %s, staff must have a second factor. Add another before you remove this one.", by.Org.Name)
		case now.Count() == 0:
			err = Erase(ctx, tx, p.ID)
		}
		if err != nil {
			return nil, err
		}
		if err := s.accounts.SetSecondFactor(ctx, tx, by, p, now.Count() > 0); err != nil {
			return nil, err
		}
		if err := s.accounts.Warn(ctx, tx, p, news); err != nil {
			return nil, err
		}
		return codes, s.Events.Record(ctx, tx, by.Source(), event.Event{Type: happened, Person: p.ID})
	})
}

// Reset is an admin removing every factor of someone else who has lost theirs.
func (s *Service) Reset(ctx context.Context, by account.Actor, person id.Person) error {
	return s.accounts.Administer(ctx, by, person, func(tx bun.Tx, p account.Person) error {
		switch {
		case p.ID == by.Person:
			return fault.Conflict("Change your own second factors under Your account.")
		case p.Operator && !by.Operator:
			return fault.Forbidden("Only an operator can remove an operator's second factors.")
		case !p.SecondFactor:
			return fault.Conflict("%s has no second factor.", p.DisplayName())
		}
		if err := s.accounts.RequireRecent(by); err != nil {
			return err
		}
		if err := Erase(ctx, tx, p.ID); err != nil {
			return err
		}
		if err := s.accounts.SetSecondFactor(ctx, tx, by, p, false); err != nil {
			return err
		}
		news := message.New("An admin has removed your second factors")
		if err := s.accounts.Warn(ctx, tx, p, news, message.New("Your passkeys, authenticator app and recovery codes no longer work. Sign in to add new ones.")); err != nil {
			return err
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: WasReset, Person: p.ID})
	})
}

// Erase deletes every factor of a person whom the caller has locked.
func Erase(ctx context.Context, tx bun.Tx, person id.Person) error {
	for _, table := range []string{"passkeys", "authenticators", "recovery_codes"} {
		if _, err := tx.NewDelete().Table(table).Where("person_id = ?", person).Exec(ctx); err != nil {
			return fmt.Errorf("delete %s: %w", table, err)
		}
	}
	return nil
}
