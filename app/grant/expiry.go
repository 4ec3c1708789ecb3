package grant

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/statuslist"
	"github.com/laurel-portal/laurel/db"
)

const sweepChunk = 500

// SweepExpiry records the suspensions and grants that have run out, and sends the reminders that are due.
// Readers apply those dates themselves. Only a status list waits for it, and reads as suspended a little longer.
func (s *Service) SweepExpiry(ctx context.Context) error {
	var orgs []account.Org
	err := s.DB.NewSelect().Model(&orgs).
		Where(`id IN (SELECT org_id FROM grants WHERE status = 'active'
				AND expires_at <= ?0::timestamptz + (SELECT coalesce(max(remind_days[1]), 0) + 2 FROM credential_types) * interval '1 day'
			UNION SELECT org_id FROM grants WHERE status = 'suspended' AND suspended_until <= ?0)`, s.Now()).Scan(ctx)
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
		if err := s.inChunks(ctx, func(tx bun.Tx) (int, error) { return s.remind(ctx, tx, org) }); err != nil {
			return err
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
	if err := s.tellExpired(ctx, tx, org, lapsed); err != nil {
		return 0, err
	}
	events := slice.Map(lapsed, func(g Grant) event.Event { return g.Event(HasExpired) })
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
