package db_test

import (
	"context"
	"errors"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func numbers(t *testing.T) (d *db.DB, stored func() []int) {
	d = dbtest.New(t)
	d.SetMaxOpenConns(1) // so that each transaction finds what the last one left of the connection
	exec(t, d, "CREATE TABLE numbers (position serial, n int UNIQUE)")
	return d, func() (all []int) {
		require.NoError(t, d.NewRaw("SELECT n FROM numbers ORDER BY position").Scan(t.Context(), &all))
		return all
	}
}

func add(n int) db.Statement {
	return db.Statement{Doing: "add a number", SQL: "INSERT INTO numbers (n) VALUES ($1)", Args: []any{n}}
}

func TestQueuedStatementsRunInOrder(t *testing.T) {
	t.Parallel()
	d, stored := numbers(t)
	ctx := t.Context()
	require.NoError(t, db.Do(ctx, d, func(tx bun.Tx) error {
		require.NoError(t, db.Later(ctx, tx, add(1)))
		_, err := tx.ExecContext(ctx, "INSERT INTO numbers (n) SELECT max(n) + 1 FROM numbers")
		require.NoError(t, err)
		require.NoError(t, db.Later(ctx, tx, add(3)))
		var sum []int
		require.NoError(t, db.Now(ctx, tx, db.Statement{SQL: "SELECT sum(n)::int FROM numbers", Read: db.Column(&sum)}))
		require.Error(t, db.Later(ctx, tx, db.Statement{SQL: "SELECT 1", Read: db.Column(&sum)}), "nobody would wait for its result")
		return db.Later(ctx, tx, add(sum[0]))
	}))
	require.Equal(t, []int{1, 2, 3, 6}, stored())
}

func TestNothingCommitsAfterAQueuedStatementFails(t *testing.T) {
	t.Parallel()
	d, stored := numbers(t)
	ctx, refusal := t.Context(), errors.New("no")
	refused := func(err error) bool { return errors.Is(err, refusal) }
	repeated := func(err error) bool { return db.IsUnique(err, "") }
	refuse := func(pgx.Rows) error { return refusal }
	for name, c := range map[string]struct {
		s  db.Statement
		is func(error) bool
	}{
		"in Postgres":             {add(1), repeated},
		"in Postgres, while read": {db.Statement{SQL: add(1).SQL + " RETURNING n", Args: []any{1}, Read: refuse}, repeated},
		"in Read":                 {db.Statement{SQL: "SELECT 1", Read: refuse}, refused},
	} {
		for _, goesOn := range []bool{false, true} {
			err := db.Do(ctx, d, func(tx bun.Tx) error {
				require.NoError(t, db.Later(ctx, tx, add(1)))
				if c.s.Read == nil {
					require.NoError(t, db.Later(ctx, tx, c.s))
				} else {
					require.Error(t, db.Now(ctx, tx, c.s))
				}
				if goesOn { // and takes no notice of the error
					_, _ = tx.ExecContext(ctx, "INSERT INTO numbers (n) VALUES (2)")
				}
				return nil
			})
			require.True(t, c.is(err), "%s: %v", name, err)
			require.Empty(t, stored(), name)
		}
	}
	require.NoError(t, db.Now(ctx, d, add(7)))
	require.Equal(t, []int{7}, stored())
}

func TestARollbackDropsWhatIsQueuedAndAnIgnoredErrorStopsTheCommit(t *testing.T) {
	t.Parallel()
	d, stored := numbers(t)
	ctx, refusal := t.Context(), errors.New("no")
	require.ErrorIs(t, db.Do(ctx, d, func(tx bun.Tx) error { return errors.Join(db.Later(ctx, tx, add(1)), refusal) }), refusal)
	require.ErrorIs(t, db.Do(ctx, d, func(tx bun.Tx) error {
		require.NoError(t, db.Now(ctx, tx, add(1)))
		_, err := tx.ExecContext(ctx, "SELECT 1 / 0")
		require.Error(t, err)
		return nil
	}), pgx.ErrTxCommitRollback)
	require.Empty(t, stored())
}

func TestAQueuedStatementsErrorSaysWhatItWasDoing(t *testing.T) {
	t.Parallel()
	d, _ := numbers(t)
	ctx := t.Context()
	err := db.Do(ctx, d, func(tx bun.Tx) error { return errors.Join(db.Later(ctx, tx, add(1)), db.Later(ctx, tx, add(1))) })
	require.ErrorContains(t, err, "add a number: ")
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
