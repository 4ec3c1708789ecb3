package job

import (
	"context"
	"fmt"
)

// Summary counts the unfinished jobs of one kind.
type Summary struct {
	Kind      string `bun:"kind"`
	Waiting   int    `bun:"waiting"`
	Running   int    `bun:"running"`
	Retrying  int    `bun:"retrying"`
	GivenUp   int    `bun:"given_up"`
	LastError string `bun:"last_error"`
}

// Summaries lists each kind that has unfinished jobs, those in trouble first.
func (q *Queue) Summaries(ctx context.Context) ([]Summary, error) {
	var summaries []Summary
	err := q.db.NewRaw(`
		SELECT kind, count(*) FILTER (WHERE state IN ('available', 'scheduled', 'pending') AND errors IS NULL) AS waiting,
			count(*) FILTER (WHERE state = 'running') AS running,
			count(*) FILTER (WHERE state IN ('available', 'scheduled', 'retryable') AND errors IS NOT NULL) AS retrying,
			count(*) FILTER (WHERE state = 'discarded') AS given_up,
			(array_agg(left(errors[cardinality(errors)] ->> 'error', 300) ORDER BY attempted_at DESC) FILTER (WHERE errors IS NOT NULL))[1] AS last_error
		FROM river_job WHERE state IN ('available', 'scheduled', 'pending', 'running', 'retryable', 'discarded')
		GROUP BY kind ORDER BY given_up DESC, retrying DESC, kind`).Scan(ctx, &summaries)
	if err != nil {
		return nil, fmt.Errorf("count unfinished jobs: %w", err)
	}
	return summaries, nil
}

// RetryFailed makes the jobs of a kind that have failed due now, with one more attempt if they had none left.
func (q *Queue) RetryFailed(ctx context.Context, kind string) error {
	var failed []int64
	err := q.db.NewRaw("SELECT id FROM river_job WHERE kind = ? AND state IN ('retryable', 'discarded') ORDER BY id LIMIT 1000", kind).Scan(ctx, &failed)
	if err != nil {
		return fmt.Errorf("list failed jobs: %w", err)
	}
	for _, job := range failed {
		if _, err := q.client.JobRetry(ctx, job); err != nil {
			return fmt.Errorf("retry job %d: %w", job, err)
		}
	}
	return nil
}
