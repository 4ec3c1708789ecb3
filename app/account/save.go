package account

import (
	"context"
	"fmt"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
)

// Save stores changed details of a person whom the caller has locked and whose details it has checked.
// A change of name is recorded with the old and the new.
func (s *Service) Save(ctx context.Context, tx bun.Tx, source event.Source, p *Person) error {
	was, err := LoadPerson(ctx, tx, p.Org, p.ID)
	if err != nil {
		return err
	}
	p.tidy(s.Now())
	_, err = tx.NewUpdate().Model(p).Column("name", "first_name", "last_name", "email", "external_id", "search", "updated_at").WherePK().Exec(ctx)
	if err != nil {
		return explainDuplicate(err)
	}
	if !strings.EqualFold(was.Email, p.Email) {
		if err := s.leaveAddress(ctx, tx, was); err != nil {
			return err
		}
	}
	events := []event.Event{{Type: PersonUpdated, Person: p.ID}}
	if was.Name != p.Name {
		events = append(events, event.Event{Type: Renamed, Person: p.ID, Note: event.Change(was.Name, p.Name)})
	}
	return s.Events.Record(ctx, tx, source, events...)
}

// leaveAddress ends every link that was mailed before a change of address. It remembers the old one,
// so that a revocation still finds the person there.
func (s *Service) leaveAddress(ctx context.Context, tx bun.Tx, was Person) error {
	if _, err := tx.ExecContext(ctx, "DELETE FROM account_links WHERE person_id = ?", was.ID); err != nil {
		return fmt.Errorf("delete links to an old address: %w", err)
	}
	if was.Email == "" {
		return nil
	}
	_, err := tx.ExecContext(ctx, `INSERT INTO former_addresses (person_id, org_id, email, left_at) VALUES (?, ?, lower(?), ?)
		ON CONFLICT (person_id, email) DO UPDATE SET left_at = EXCLUDED.left_at`, was.ID, was.Org, was.Email, s.Now())
	if err != nil {
		return fmt.Errorf("remember an old address: %w", err)
	}
	return nil
}
