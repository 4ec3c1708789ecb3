package privacy

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/card"
	"github.com/laurel-portal/laurel/app/certificate"
	"github.com/laurel-portal/laurel/app/factor"
	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/db"
)

var errErased = fault.Conflict("This person has already been erased.")

// Erase removes a person's data from every feature and revokes all that they hold, in one transaction.
// Their events stay, and name nobody.
func (s *Service) Erase(ctx context.Context, by account.Actor, person id.Person) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		p, err := account.LockPerson(ctx, tx, by.Org.ID, person)
		if err != nil {
			return err
		}
		if !p.ErasedAt.IsZero() {
			return errErased
		}
		t, err := loadTrail(ctx, tx, p)
		if err != nil {
			return err
		}
		images, err := claimedImages(ctx, tx, p, t)
		if err != nil {
			return err
		}
		source := by.Source()
		for _, step := range []func() error{
			// The name and what waits to be sent go first. So the revocations below mail nobody, and their webhooks name nobody.
			func() error { return s.in.Accounts.Erase(ctx, tx, by, p, t.addresses) },
			func() error { return s.Mail.Erase(ctx, tx, p.ID) },
			func() error { return s.Mail.EraseAbout(ctx, tx, p.Org, t.refs(), t.addresses) },
			func() error { return s.in.Webhooks.EraseAbout(ctx, tx, p.ID, t.refs()) },

			func() error { return factor.Erase(ctx, tx, p.ID) },
			func() error { return team.Erase(ctx, tx, p.ID) },
			func() error { return card.Erase(ctx, tx, p.ID) },
			func() error { return certificate.Erase(ctx, tx, p.ID) },
			func() error { return importer.Erase(ctx, tx, p, t.addresses) },
			func() error { return s.in.Offers.Erase(ctx, tx, by, t.offers) },
			func() error { return s.in.Batches.EraseInvited(ctx, tx, t.invitations) },
			func() error { return s.in.Invitations.Erase(ctx, tx, source, t.invitations) },
			func() error { return s.in.Doors.Erase(ctx, tx, source, p.ID) },
			func() error { return s.in.Grants.Erase(ctx, tx, by, p.ID) },
			func() error { return s.in.Reviews.Erase(ctx, tx, by, p.ID) },
			func() error { return s.in.Receipts.Erase(ctx, tx, p.ID) },
			func() error { return s.in.Presentations.Erase(ctx, tx, p.ID) },
			func() error { return s.in.Presentations.EraseAsked(ctx, tx, t.invitations) },
			func() error { return s.in.Verifier.Erase(ctx, tx, p.ID) },
			func() error { return s.in.Workflows.Erase(ctx, tx, source, p.ID) },
			func() error { return s.eraseByAddress(ctx, tx, p, t) },
			func() error { return deleteUnused(ctx, tx, images) },
			func() error { return eraseNotes(ctx, tx, p, t) },
		} {
			if err := step(); err != nil {
				return err
			}
		}
		return s.Events.Record(ctx, tx, source, event.Event{Type: Erased, Person: p.ID})
	})
}

func (s *Service) eraseByAddress(ctx context.Context, tx bun.Tx, p account.Person, t trail) error {
	if err := offer.EraseSearches(ctx, tx, p); err != nil {
		return err
	}
	for _, address := range t.addresses {
		if err := offer.EraseSearches(ctx, tx, account.Person{ID: p.ID, Org: p.Org, Email: address}); err != nil {
			return err
		}
		if err := s.in.Batches.Erase(ctx, tx, p.Org, address); err != nil {
			return err
		}
	}
	// A check on a multi-use link has the address before any invitation does.
	_, err := tx.ExecContext(ctx, `DELETE FROM identity_checks c USING invitations i
		WHERE i.id = c.invitation_id AND i.org_id = ? AND lower(c.email) IN (?)`, p.Org, bun.List(t.addresses))
	if err != nil {
		return fmt.Errorf("erase identity checks: %w", err)
	}
	return nil
}

// concerning picks the events about person ?0, their offers ?1 and their invitations ?2.
const concerning = "(person_id = ?0 OR offer_id IN (?1) OR invitation_id IN (?2))"

func eraseNotes(ctx context.Context, tx bun.Tx, p account.Person, t trail) error {
	_, err := tx.ExecContext(ctx, "DELETE FROM event_notes WHERE event_id IN (SELECT id FROM events WHERE "+concerning+")",
		p.ID, bun.List(t.offers), bun.List(t.invitations))
	if err != nil {
		return fmt.Errorf("erase event notes: %w", err)
	}
	return nil
}
