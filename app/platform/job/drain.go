package job

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/riverqueue/river/rivertype"

	"github.com/laurel-portal/laurel/db"
)

const isDue = `state IN ('available', 'scheduled', 'retryable') AND scheduled_at <= clock_timestamp()`

// Drain works due jobs in the caller's goroutine, and those they add, until none is due or running.
// It needs no Start, so it suits tests and sample data. Jobs that fail are left to be retried
// as usual, and their errors are returned.
func (q *Queue) Drain(ctx context.Context) error {
	var failures []error
	for {
		row, err := q.claim(ctx)
		if err == nil {
			failures = append(failures, q.runClaimed(ctx, row))
			continue
		}
		if !db.IsMissing(err) {
			return err
		}
		busy, err := q.db.NewSelect().Table("river_job").Where("state = 'running' OR " + isDue).Exists(ctx)
		if err != nil {
			return fmt.Errorf("look for running jobs: %w", err)
		}
		if !busy {
			return errors.Join(failures...)
		}
		time.Sleep(5 * time.Millisecond) // someone else has the job
	}
}

// Hasten makes every job that waits for a later time due now.
func (q *Queue) Hasten(ctx context.Context) error {
	_, err := q.db.ExecContext(ctx, `
		UPDATE river_job SET state = 'available', scheduled_at = now()
		WHERE state IN ('available', 'scheduled', 'retryable') AND scheduled_at > now()`)
	if err != nil {
		return fmt.Errorf("make jobs due: %w", err)
	}
	return nil
}

func (q *Queue) claim(ctx context.Context) (*rivertype.JobRow, error) {
	var id int64
	err := q.db.QueryRowContext(ctx, `
		UPDATE river_job SET state = 'running', attempt = attempt + 1, attempted_at = now()
		WHERE id = (SELECT id FROM river_job WHERE `+isDue+` ORDER BY priority, scheduled_at, id LIMIT 1 FOR UPDATE SKIP LOCKED)
		RETURNING id`).Scan(&id)
	if err != nil {
		return nil, fmt.Errorf("claim a job: %w", err)
	}
	return q.client.JobGet(ctx, id)
}

// runClaimed moves the job on as River's own executor would.
func (q *Queue) runClaimed(ctx context.Context, row *rivertype.JobRow) error {
	h := q.handlers[row.Kind]
	err := h.runWithTimeout(ctx, row)
	update := q.db.NewUpdate().Table("river_job").Where("id = ? AND state = 'running'", row.ID)
	if snooze, ok := errors.AsType[*rivertype.JobSnoozeError](err); ok {
		update.Set("state = 'scheduled', attempt = attempt - 1, scheduled_at = ?", time.Now().Add(snooze.Duration))
		err = nil
	} else if _, ok := errors.AsType[*rivertype.JobCancelError](err); ok {
		update.Set("state = 'cancelled', finalized_at = now()")
		err = nil
	} else if err == nil {
		update.Set("state = 'completed', finalized_at = now()")
	} else {
		update.Set("errors = array_append(errors, ?::jsonb)", rivertype.AttemptError{At: time.Now(), Attempt: row.Attempt, Error: err.Error()})
		if row.Attempt >= row.MaxAttempts {
			update.Set("state = 'discarded', finalized_at = now()")
		} else {
			update.Set("state = 'retryable', scheduled_at = ?", h.nextRetry(row))
		}
		err = fmt.Errorf("job %s: %w", row.Kind, err)
	}
	_, updateErr := update.Exec(context.WithoutCancel(ctx))
	return errors.Join(err, updateErr)
}

func (h handler) runWithTimeout(ctx context.Context, row *rivertype.JobRow) error {
	if h.run == nil {
		return errors.New("nothing handles this kind")
	}
	if h.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, h.timeout)
		defer cancel()
	}
	return h.run(ctx, row)
}
