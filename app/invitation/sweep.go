package invitation

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

type sweepArgs struct{}

func (sweepArgs) Kind() string { return "invitation.sweep" }

// Sweep records the invitations that have run out, and forgets abandoned identity checks.
// Nothing depends on it being on time: readers apply expiry themselves.
func (s *Service) Sweep(ctx context.Context) error {
	for {
		more, err := s.expire(ctx, "true")
		if err != nil {
			return err
		}
		if !more {
			break
		}
	}
	_, err := s.DB.ExecContext(ctx, "DELETE FROM identity_checks WHERE expires_at <= ?", s.Now())
	if err != nil {
		return fmt.Errorf("delete abandoned identity checks: %w", err)
	}
	return nil
}

// expire records one chunk of the overdue invitations that meet a condition, and reports whether there may be more.
func (s *Service) expire(ctx context.Context, condition string, args ...any) (bool, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (bool, error) {
		due := tx.NewSelect().Table("invitations").Column("id").Where("status IN (?) AND expires_at <= ?", bun.List(liveStatuses), s.Now()).
			Where(condition, args...).Limit(insertChunk).For("NO KEY UPDATE SKIP LOCKED")
		var rows []Invitation
		err := tx.NewRaw("UPDATE invitations SET status = ?, sealed_token = NULL WHERE id = ANY (ARRAY(?)) RETURNING id, org_id, offer_id, type_id",
			Expired, due).Scan(ctx, &rows)
		if err != nil {
			return false, fmt.Errorf("expire invitations: %w", err)
		}
		byOrg := map[id.Org][]Invitation{}
		for _, i := range rows {
			byOrg[i.Org] = append(byOrg[i.Org], i)
		}
		for org, expired := range byOrg {
			if err := s.record(ctx, tx, event.From(org, event.BySystem), HasExpired, expired); err != nil {
				return false, err
			}
		}
		return len(rows) == insertChunk, s.unqueue(ctx, tx, rows)
	})
}
