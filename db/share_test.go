package db_test

import (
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

func TestACallerWhoWaitsForALockHoldsUpNobodyAndIsServedInTheEnd(t *testing.T) {
	t.Parallel()
	d, stored := numbers(t)
	d.SetMaxOpenConns(10)
	ctx := t.Context()
	holder, err := d.BeginTx(ctx, nil)
	require.NoError(t, err)
	defer holder.Rollback()
	require.NoError(t, db.Now(ctx, holder, add(1)))

	var blocked errgroup.Group
	blocked.Go(func() error { return db.Now(ctx, d, add(1)) })
	require.Eventually(t, func() (waiting bool) {
		d.QueryRow("SELECT count(*) > 0 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'").Scan(&waiting)
		return waiting
	}, time.Minute, time.Millisecond)
	require.NoError(t, db.Now(ctx, d, add(2)))
	require.Equal(t, []int{2}, stored())

	require.NoError(t, holder.Rollback())
	require.NoError(t, blocked.Wait())
	require.ElementsMatch(t, []int{1, 2}, stored())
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
