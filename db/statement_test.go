package db_test

import (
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
	return db.Statement{SQL: "INSERT INTO numbers (n) VALUES ($1)", Args: []any{n}}
}

func TestHeldStatementsRunInOrderAndThenRunsBeforeTheCommit(t *testing.T) {
	t.Parallel()
	d, stored := numbers(t)
	ctx := t.Context()
	require.NoError(t, db.Do(ctx, d, func(tx bun.Tx) error {
		require.NoError(t, db.Later(ctx, tx, add(1)))
		_, err := tx.ExecContext(ctx, "INSERT INTO numbers (n) SELECT max(n) + 1 FROM numbers")
		require.NoError(t, err)
		require.NoError(t, db.Later(ctx, tx, add(3)))
		var sum int
		return db.Later(ctx, tx, db.Statement{
			SQL:  "SELECT sum(n)::int FROM numbers",
			Read: func(rows pgx.Rows) (err error) { sum, err = pgx.CollectOneRow(rows, pgx.RowTo[int]); return err },
			Then: func() error { return db.Later(ctx, tx, add(sum)) },
		})
	}))
	require.Equal(t, []int{1, 2, 3, 6}, stored())
}

func TestNothingCommitsAfterAHeldStatementFails(t *testing.T) {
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
		"in Then":                 {db.Statement{SQL: "SELECT 1", Then: func() error { return refusal }}, refused},
	} {
		for _, goesOn := range []bool{false, true} {
			err := db.Do(ctx, d, func(tx bun.Tx) error {
				require.NoError(t, errors.Join(db.Later(ctx, tx, add(1)), db.Later(ctx, tx, c.s)))
				if goesOn { // and takes no notice of the error
					tx.ExecContext(ctx, "INSERT INTO numbers (n) VALUES (2)")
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

func TestARollbackDropsWhatIsHeldAndAnIgnoredErrorStopsTheCommit(t *testing.T) {
	t.Parallel()
	d, stored := numbers(t)
	ctx, refusal := t.Context(), errors.New("no")
	require.ErrorIs(t, db.Do(ctx, d, func(tx bun.Tx) error { return errors.Join(db.Later(ctx, tx, add(1)), refusal) }), refusal)
	require.ErrorIs(t, db.Do(ctx, d, func(tx bun.Tx) error {
		require.NoError(t, db.Now(ctx, tx, add(1)))
		tx.ExecContext(ctx, "SELECT 1 / 0")
		return nil
	}), pgx.ErrTxCommitRollback)
	require.Empty(t, stored())
}
