package account

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// Save stores changed details of a person whom the caller has locked and whose details it has checked.
// A change of name is recorded with the old and the new.
func (s *Service) Save(ctx context.Context, tx bun.Tx, source event.Source, p *Person) error {
	was, err := LoadPerson(ctx, tx, p.Org, p.ID)
	if err != nil {
		return err
	}
	if err := s.storeDetails(ctx, tx, p); err != nil {
		return err
	}
	if !fault.SameEmail(was.Email, p.Email) {
		if err := s.leaveAddress(ctx, tx, source, was, p); err != nil {
			return err
		}
	}
	events := []event.Event{{Type: PersonUpdated, Person: p.ID}}
	if was.Name != p.Name {
		events = append(events, event.Event{Type: Renamed, Person: p.ID, Note: event.Change(was.Name, p.Name)})
	}
	return s.Events.Record(ctx, tx, source, events...)
}

func (s *Service) storeDetails(ctx context.Context, tx bun.Tx, p *Person) error {
	p.tidy(s.Now())
	_, err := tx.NewUpdate().Model(p).Column("name", "first_name", "last_name", "email", "external_id", "search", "updated_at").WherePK().Exec(ctx)
	if err != nil {
		return explainDuplicate(err)
	}
	return nil
}

// leaveAddress ends every link that was mailed before a change of address, and tells the old one.
// It remembers that too, so that a revocation still finds the person there.
func (s *Service) leaveAddress(ctx context.Context, tx bun.Tx, source event.Source, was Person, p *Person) error {
	if _, err := tx.ExecContext(ctx, "DELETE FROM account_links WHERE person_id = ?", was.ID); err != nil {
		return fmt.Errorf("delete links to an old address: %w", err)
	}
	if was.Email == "" {
		return nil
	}
	if source.Actor != p.ID {
		if err := s.handOver(ctx, tx, source, p); err != nil {
			return err
		}
	}
	_, err := tx.ExecContext(ctx, `INSERT INTO former_addresses (person_id, org_id, email, left_at) VALUES (?, ?, lower(?), ?)
		ON CONFLICT (person_id, email) DO UPDATE SET left_at = EXCLUDED.left_at`, was.ID, was.Org, was.Email, s.Now())
	if err != nil {
		return fmt.Errorf("remember an old address: %w", err)
	}
	// The new address is left out, since the old one may have been a stranger's by mistake.
	return s.Warn(ctx, tx, was, message.New("Your email address has been changed"), message.New("This address no longer signs in to your account."))
}

// handOver is for an address that someone else has changed. Whoever chose the password has not shown that
// the new address is theirs, and the password would be tried whenever its owner signs in anywhere.
func (s *Service) handOver(ctx context.Context, tx bun.Tx, source event.Source, p *Person) error {
	p.PasswordHash = ""
	if _, err := tx.ExecContext(ctx, "UPDATE people SET password_hash = NULL WHERE id = ?", p.ID); err != nil {
		return fmt.Errorf("remove password: %w", err)
	}
	// Approving a request of theirs would make staff of whoever has the new address.
	_, err := tx.ExecContext(ctx, "DELETE FROM role_requests WHERE person_id = ? AND status = ? AND role IN (?)", p.ID, RolePending, bun.List(staffRoles))
	if err != nil {
		return fmt.Errorf("drop requests for staff roles: %w", err)
	}
	if err := s.shutOut(ctx, tx, source, p.ID, "", BrowsersOnly); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, source, event.Event{Type: Readdressed, Person: p.ID})
}
