package door

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// SetEnabled shuts or opens someone's doors. For a holder that is disabling or enabling them.
// For staff it leaves the account alone: a door system must not decide who runs Laurel.
func (s *Service) SetEnabled(ctx context.Context, by account.Actor, person id.Person, enabled bool) error {
	return s.accounts.Administer(ctx, by, person, func(tx bun.Tx, p account.Person) error {
		if !enabled && !p.IsStaff() { // even if their doors were shut while they were staff
			if err := s.accounts.Disable(ctx, tx, by, &p, true); err != nil {
				return err
			}
		}
		saved, err := loadDetails(ctx, tx, p.ID)
		if err != nil {
			return err
		}
		return s.setEnabled(ctx, tx, by, &p, saved[p.ID], enabled)
	})
}

func (s *Service) setEnabled(ctx context.Context, tx bun.Tx, by account.Actor, p *account.Person, saved Details, enabled bool) error {
	if enabled == saved.Open(*p) {
		return nil
	}
	if !p.IsStaff() && enabled == p.Disabled() {
		return s.accounts.Disable(ctx, tx, by, p, !enabled)
	}
	happened := DoorsOpened
	if !enabled {
		if err := account.KeepAnAdmin(ctx, tx, *p); err != nil { // the API has always refused this
			return err
		}
		happened = DoorsShut
	}
	details := Details{PersonID: p.ID, Groups: []int64{}, Roles: []int64{}}
	if enabled == p.Disabled() {
		details.Enabled = &enabled
	}
	_, err := tx.NewInsert().Model(&details).On("CONFLICT (person_id) DO UPDATE").Set("enabled = EXCLUDED.enabled").Returning("NULL").Exec(ctx)
	if err != nil {
		return fmt.Errorf("shut or open a person's doors: %w", err)
	}
	p.UpdatedAt = s.Now() // the list of people is polled by it
	if _, err := tx.NewUpdate().Model(p).Column("updated_at").WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("note the change of doors: %w", err)
	}
	return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: happened, Person: p.ID})
}

// FollowAccounts has people's doors follow their accounts again, once those are disabled or enabled.
func FollowAccounts(ctx context.Context, tx bun.Tx, events []event.Event) error {
	if _, err := tx.ExecContext(ctx, "UPDATE access_people SET enabled = NULL WHERE person_id IN (?)", bun.List(event.People(events))); err != nil {
		return fmt.Errorf("have doors follow accounts: %w", err)
	}
	return nil
}
