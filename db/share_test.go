package db_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"
	"golang.org/x/sync/errgroup"

	"github.com/laurel-portal/laurel/db"
)

func TestCallersWhoShareACommitKeepTheirOwnOutcomes(t *testing.T) {
	t.Parallel()
	d, stored := numbers(t)
	d.SetMaxOpenConns(10)
	ctx, odd := t.Context(), errors.New("odd")
	results := make([]error, 200)
	var want []int
	var callers errgroup.Group
	for n := range results {
		fails := n > 100 && n%2 == 1
		if !fails {
			want = append(want, n)
		}
		callers.Go(func() error {
			check := db.Statement{SQL: "SELECT unmet() WHERE $1", Args: []any{fails}, Otherwise: func() error { return odd }}
			results[n] = db.Do(ctx, d, func(tx bun.Tx) error { return errors.Join(db.Later(ctx, tx, add(n)), db.Later(ctx, tx, check)) })
			if fails != errors.Is(results[n], odd) || !fails && results[n] != nil {
				return errors.Join(errors.New("the outcome is another's"), results[n])
			}
			return nil
		})
		if n == 100 {
			require.NoError(t, callers.Wait())
		}
	}
	require.NoError(t, callers.Wait())
	require.ElementsMatch(t, want, stored())
	var commits int
	require.NoError(t, d.QueryRow("SELECT count(DISTINCT xmin::text) FROM numbers WHERE n <= 100").Scan(&commits))
	require.Less(t, commits, 101)
}

func TestCallersWhoWaitForALockHoldUpNobodyAndAreServedInTheEnd(t *testing.T) {
	t.Parallel()
	d, stored := numbers(t)
	d.SetMaxOpenConns(20)
	ctx := t.Context()
	holder, err := d.BeginTx(ctx, nil)
	require.NoError(t, err)
	defer holder.Rollback()
	_, err = holder.Exec("SELECT pg_advisory_xact_lock(1)")
	require.NoError(t, err)

	waiters := int(d.Pool.Config().MaxConns) + 1
	var blocked errgroup.Group
	for n := range waiters {
		blocked.Go(func() error { return db.Now(ctx, d, add(n+1), db.Statement{SQL: "SELECT pg_advisory_xact_lock(1)"}) })
	}
	require.Eventually(t, func() (waiting bool) {
		d.QueryRow("SELECT count(*) = ? FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'", waiters).Scan(&waiting)
		return waiting
	}, time.Minute, 5*time.Millisecond)
	require.NoError(t, db.Now(ctx, d, add(0)))
	require.Equal(t, []int{0}, stored())

	require.NoError(t, holder.Rollback())
	require.NoError(t, blocked.Wait())
	require.Len(t, stored(), waiters+1)
}

func TestACallIsNotSentOnceCancelledNorRepeatedWhenItsOutcomeIsUnknown(t *testing.T) {
	t.Parallel()
	d, stored := numbers(t)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	require.ErrorIs(t, db.Now(cancelled, d, add(1)), context.Canceled)

	err := db.Now(t.Context(), d, add(2), db.Statement{SQL: "SELECT pg_terminate_backend(pg_backend_pid()), pg_sleep(10)"})
	require.True(t, db.IsUnavailable(err), "%v", err)
	require.Empty(t, stored())
	var tries int
	require.NoError(t, d.QueryRow("SELECT last_value FROM numbers_position_seq").Scan(&tries))
	require.Equal(t, 1, tries)
}

func TestOneCallersReadFailsNobodyElse(t *testing.T) {
	t.Parallel()
	d, _ := numbers(t)
	refusal := errors.New("no")
	var callers errgroup.Group
	for n := range 50 {
		callers.Go(func() error {
			var want error
			if n%2 == 0 {
				want = refusal
			}
			if got := db.Now(t.Context(), d, db.Statement{SQL: "SELECT 1", Read: func(pgx.Rows) error { return want }}); got != want {
				return errors.Join(errors.New("the outcome is another's"), got)
			}
			return nil
		})
	}
	require.NoError(t, callers.Wait())
}
