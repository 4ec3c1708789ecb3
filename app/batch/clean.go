package batch

import (
	"context"
	"fmt"
	"regexp"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

const (
	// KeepDays is how long a draft lasts, and a list that was not kept as a source after it was last sent.
	KeepDays = 7
	// RejectedDays is how long the text of a batch's rejected rows lasts.
	RejectedDays = 90
)

// Sweep cleans away old drafts, lists and rejected rows. It also gives a job to each batch
// that has chunks left, so that a restart need not wait for the crashed one to be rescued.
func (s *Service) Sweep(ctx context.Context) error {
	daysAgo := func(days int) time.Time { return s.Now().AddDate(0, 0, -days) }
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		var unfinished []Batch
		if err := tx.NewSelect().Model(&unfinished).Column("id", "org_id", "total").Where("id IN (SELECT batch_id FROM batch_slices)").Scan(ctx); err != nil {
			return fmt.Errorf("find unfinished batches: %w", err)
		}
		for _, b := range unfinished {
			if err := s.queue(ctx, tx, b); err != nil {
				return err
			}
		}
		if _, err := tx.ExecContext(ctx, "DELETE FROM batches WHERE state NOT IN (?) AND created_at < ?", bun.List(States), daysAgo(KeepDays)); err != nil {
			return fmt.Errorf("delete old drafts: %w", err)
		}
		// The hour is for a list whose batch is just being made.
		err := deleteLists(ctx, tx, `l.name IS NULL AND l.created_at < ? AND NOT EXISTS
			(SELECT FROM batches b WHERE list_id = l.id AND (b.created_at >= ? OR b.id IN (SELECT batch_id FROM batch_slices)))`, s.Now().Add(-time.Hour), daysAgo(KeepDays))
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `UPDATE batch_rejections SET cells = NULL, problems = NULL, source_item_id = ''
			WHERE problems IS NOT NULL AND batch_id IN (SELECT id FROM batches WHERE created_at < ?)`, daysAgo(RejectedDays))
		if err != nil {
			return fmt.Errorf("empty old rejected rows: %w", err)
		}
		return nil
	})
}

// Erase removes every row of an organisation's lists that has an address in any cell, with the
// files that they came in, and empties the rejected rows that have it. The caller has authorised it.
func (s *Service) Erase(ctx context.Context, tx bun.Tx, org id.Org, email string) error {
	if email == "" {
		return nil
	}
	pattern := `(^|[^[:alnum:]._%+-])` + regexp.QuoteMeta(email) + `\.?($|[^[:alnum:].-])`
	_, err := tx.ExecContext(ctx, `WITH gone AS (DELETE FROM recipient_rows WHERE list_id IN (SELECT id FROM recipient_lists WHERE org_id = ?0)
			AND array_to_string(cells, ' ') ~* ?1 RETURNING list_id)
		UPDATE recipient_lists l SET content = NULL, row_count = row_count - erased.n
		FROM (SELECT list_id, count(*) AS n FROM gone GROUP BY list_id) erased WHERE l.id = erased.list_id`, org, pattern)
	if err != nil {
		return fmt.Errorf("erase recipient rows: %w", err)
	}
	_, err = tx.ExecContext(ctx, `UPDATE recipient_lists SET content = NULL, layout = layout - 'warnings' WHERE org_id = ?0 AND layout->>'warnings' ~* ?1;
		UPDATE batch_rejections SET cells = NULL, problems = NULL, source_item_id = ''
		WHERE batch_id IN (SELECT id FROM batches WHERE org_id = ?0) AND array_to_string(cells, ' ') ~* ?1`, org, pattern)
	if err != nil {
		return fmt.Errorf("erase warnings and rejected rows: %w", err)
	}
	return nil
}

// EraseInvited is Erase for the rows that became these invitations, which may have had no address. It goes before the invitations are erased.
func (s *Service) EraseInvited(ctx context.Context, tx bun.Tx, invitations []id.Invitation) error {
	_, err := tx.ExecContext(ctx, `WITH theirs AS (
			SELECT b.list_id, i.source_item_id AS number FROM invitations i JOIN batches b ON b.id = i.batch_id WHERE i.id IN (?) AND b.list_id IS NOT NULL),
		rejections AS (UPDATE batch_rejections x SET cells = NULL, problems = NULL, source_item_id = ''
			FROM batches b, theirs WHERE b.id = x.batch_id AND b.list_id = theirs.list_id AND x.number::text = theirs.number),
		gone AS (DELETE FROM recipient_rows r USING theirs WHERE r.list_id = theirs.list_id AND r.number::text = theirs.number RETURNING r.list_id)
		UPDATE recipient_lists l SET content = NULL, row_count = row_count - erased.n
		FROM (SELECT list_id, count(*) AS n FROM gone GROUP BY list_id) erased WHERE l.id = erased.list_id`, bun.List(invitations))
	if err != nil {
		return fmt.Errorf("erase the rows of invitations: %w", err)
	}
	return nil
}
