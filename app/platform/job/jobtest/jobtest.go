// Package jobtest runs background jobs at the moment a test chooses, with or without a started queue.
package jobtest

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/job"
)

const patience = time.Minute

// Run works every due job to its end, and fails the test if one that it ran fails.
// A test that expects a failure calls Drain on the queue instead.
func Run(t testing.TB, q *job.Queue) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	require.NoError(t, q.Drain(ctx))
}

// RunScheduled is Run, after making scheduled jobs and retries due: one more round of them.
func RunScheduled(t testing.TB, q *job.Queue) {
	t.Helper()
	require.NoError(t, q.Hasten(t.Context()))
	Run(t, q)
}

// Start runs the real workers until the test ends.
func Start(t testing.TB, q *job.Queue) {
	t.Helper()
	require.NoError(t, q.Start(t.Context()))
	t.Cleanup(func() {
		ctx, cancel := context.WithTimeout(context.Background(), patience)
		defer cancel()
		require.NoError(t, q.Stop(ctx))
	})
}
