package grant

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/statuslist"
	"github.com/laurel-portal/laurel/db"
)

const topicReminder mail.Topic = "expiry-reminder"

const sweepChunk = 500

// reminderDays are tried nearest first, so that a holder who is due both gets only the nearer.
var reminderDays = []int{7, RenewalDays}

// SweepExpiry records the suspensions and grants that have run out, and sends the reminders that are due.
// Readers apply those dates themselves. Only a status list waits for it, and reads as suspended a little longer.
func (s *Service) SweepExpiry(ctx context.Context) error {
	var orgs []account.Org
	soon := s.Now().AddDate(0, 0, RenewalDays+2)
	err := s.DB.NewSelect().Model(&orgs).
		Where(`id IN (SELECT org_id FROM grants WHERE status = 'active' AND expires_at <= ?
			UNION SELECT org_id FROM grants WHERE status = 'suspended' AND suspended_until <= ?)`, soon, s.Now()).Scan(ctx)
	if err != nil {
		return fmt.Errorf("find organisations with expiring grants: %w", err)
	}
	for _, org := range orgs {
		if err := s.inChunks(ctx, func(tx bun.Tx) (int, error) { return s.liftDue(ctx, tx, org) }); err != nil {
			return err
		}
		if err := s.inChunks(ctx, func(tx bun.Tx) (int, error) { return s.expire(ctx, tx, org) }); err != nil {
			return err
		}
		for _, days := range reminderDays {
			if err := s.inChunks(ctx, func(tx bun.Tx) (int, error) { return s.remind(ctx, tx, org, days) }); err != nil {
				return err
			}
		}
	}
	return nil
}

// inChunks runs chunk, each time in a new transaction, until it handles fewer than sweepChunk rows.
func (s *Service) inChunks(ctx context.Context, chunk func(bun.Tx) (int, error)) error {
	for {
		handled, err := db.InTx(ctx, s.DB, chunk)
		if err != nil {
			return err
		}
		if handled < sweepChunk {
			return nil
		}
	}
}

func (s *Service) expire(ctx context.Context, tx bun.Tx, org account.Org) (int, error) {
	var lapsed []Grant
	err := tx.NewRaw(`
		UPDATE grants SET status = 'expired' WHERE id IN (
			SELECT id FROM grants WHERE org_id = ? AND status = 'active' AND expires_at <= ? LIMIT ? FOR NO KEY UPDATE SKIP LOCKED)
		RETURNING id, person_id, type_id`, org.ID, s.Now(), sweepChunk).Scan(ctx, &lapsed)
	if err != nil {
		return 0, fmt.Errorf("expire grants: %w", err)
	}
	if len(lapsed) == 0 {
		return 0, nil
	}
	if err := s.endOutlasting(ctx, tx, lapsed); err != nil {
		return 0, err
	}
	events := slice.Map(lapsed, func(g Grant) event.Event { return g.event(HasExpired) })
	return len(lapsed), s.Events.Record(ctx, tx, account.System(org).Source(), events...)
}

// endOutlasting revokes the copies of renewed grants whose own dates would keep them valid after their renewal has run out.
func (s *Service) endOutlasting(ctx context.Context, tx bun.Tx, lapsed []Grant) error {
	var outlasting []id.Grant
	err := tx.NewRaw(`SELECT g.id FROM grants g JOIN grants renewal ON renewal.person_id = g.person_id AND renewal.type_id = g.type_id
		WHERE renewal.id IN (?) AND `+SQLAt(outlastingSQL, "?"), bun.List(IDs(lapsed)), s.Now()).Scan(ctx, &outlasting)
	if err != nil {
		return fmt.Errorf("find grants that outlast their renewals: %w", err)
	}
	return statuslist.Revoke(ctx, tx, outlasting)
}

func (s *Service) remind(ctx context.Context, tx bun.Tx, org account.Org, days int) (int, error) {
	now := s.Now()
	var due []Grant
	err := tx.NewSelect().Model(&due).Relation("Person").Relation("Type").Apply(CountingAt(now)).
		Where("g.status = 'active' AND g.org_id = ? AND g.expires_at <= ?", org.ID, org.EndOfDay(now, days)).
		Where("g.reminded_days IS NULL OR g.reminded_days > ?", days).
		Limit(sweepChunk).For("NO KEY UPDATE OF g SKIP LOCKED").Scan(ctx)
	if err != nil {
		return 0, fmt.Errorf("find grants that are due a reminder: %w", err)
	}
	if len(due) == 0 {
		return 0, nil
	}
	if _, err := tx.ExecContext(ctx, "UPDATE grants SET reminded_days = ? WHERE id IN (?)", days, bun.List(IDs(due))); err != nil {
		return 0, fmt.Errorf("mark grants as reminded: %w", err)
	}
	var messages []mail.Message
	var events []event.Event
	for _, g := range due {
		// A grant that was made this near to its end said so in its own mail.
		dueWhenGranted := !g.ExpiresAt.After(org.EndOfDay(g.GrantedAt, days))
		if !dueWhenGranted && g.Person.Email != "" && !g.Person.Disabled() {
			messages = append(messages, s.reminder(g))
			events = append(events, g.event(Reminded))
		}
	}
	if err := s.accounts.Write(ctx, tx, org.ID, messages...); err != nil {
		return 0, err
	}
	return len(due), s.Events.Record(ctx, tx, account.System(org).Source(), events...)
}

func (s *Service) reminder(g Grant) mail.Message {
	news := s.Language.Say("Your %s credential expires on %s", g.Type.Label, g.LastDay)
	return g.Person.Letter(topicReminder, mail.Message{
		Ref: string(g.ID), Subject: news, Heading: news, Bulk: true,
		Paragraphs: []string{s.Language.Say("Ask to renew it now. It stays valid while you wait, and the new one takes over with no gap.")},
		Button:     mail.Button{Label: s.Language.Say("Renew it"), URL: s.Site.URL(address.CatalogueType.For(g.Type.Value))},
		Footnote:   s.Language.Say("If you have already asked to renew it, there is nothing more to do."),
	})
}
