package db_test

import (
	"errors"
	"net"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"
	"golang.org/x/sync/errgroup"

	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

func exec(t *testing.T, d *db.DB, query string) {
	t.Helper()
	_, err := d.Exec(query)
	require.NoError(t, err)
}

func TestOpenFailsInOneSentenceWithoutThePassword(t *testing.T) {
	t.Parallel()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			conn.Close()
		}
	}()
	stranger, err := url.Parse(dbtest.EmptyURL(t))
	require.NoError(t, err)
	stranger.User = url.UserPassword("stranger", "hunter2")

	for address, want := range map[string]string{
		"postgres://me:hunter2@127.0.0.1:port/x": "is malformed",
		"hunter2":                                "is malformed",
		"postgres://me:hunter2@" + listener.Addr().String() + "/x": "cannot reach the database at 127.0.0.1:",
		stranger.String(): "refused the connection",
	} {
		_, err := db.Open(t.Context(), address)
		require.ErrorContains(t, err, want)
		require.NotContains(t, err.Error(), "hunter2")
		require.NotContains(t, err.Error(), "\n")
	}
}

func TestBothPoolsWorkInUTC(t *testing.T) {
	t.Parallel()
	d := dbtest.New(t)
	const query = "SELECT '2030-01-01 14:00+02'::timestamptz, current_setting('timezone') || ' ' || current_setting('jit')"
	for _, row := range []interface{ Scan(...any) error }{d.QueryRow(query), d.Pool.QueryRow(t.Context(), query)} {
		var at time.Time
		var settings string
		require.NoError(t, row.Scan(&at, &settings))
		require.Equal(t, time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC), at)
		require.Equal(t, "UTC off", settings)
	}
}

func TestErrorsAreToldApart(t *testing.T) {
	t.Parallel()
	d := dbtest.New(t)
	exec(t, d, "CREATE TABLE a (n int PRIMARY KEY, parent int REFERENCES a); INSERT INTO a VALUES (1)")
	var n int
	try := func(query string) error { return d.QueryRow(query).Scan(&n) }

	require.True(t, db.IsMissing(try("SELECT n FROM a WHERE n = 2")))
	require.False(t, db.IsMissing(try("SELECT 'nonsense'::uuid")), "a failed cast is a bug, not a missing row")
	require.True(t, db.IsMissing(d.Pool.QueryRow(t.Context(), "SELECT n FROM a WHERE n = 2").Scan(&n)))
	duplicate := try("INSERT INTO a VALUES (1)")
	require.True(t, db.IsUnique(duplicate, "a_pkey"))
	require.False(t, db.IsUnique(duplicate, "other") || db.IsMissing(duplicate) || db.IsForeignKey(duplicate) || db.IsUnavailable(duplicate))
	require.True(t, db.IsForeignKey(try("INSERT INTO a VALUES (2, 3)")))
	require.True(t, db.IsUnavailable(try("SELECT 1 FROM pg_terminate_backend(pg_backend_pid()), pg_sleep(5)")))
	require.False(t, db.IsUnavailable(nil))

	for query, want := range map[string]bool{"UPDATE a SET parent = 1": true, "DELETE FROM a WHERE n = 9": false} {
		changed, err := db.Changed(d.Exec(query))
		require.NoError(t, err)
		require.Equal(t, want, changed)
	}
}

func TestLikeMatchesLiterally(t *testing.T) {
	t.Parallel()
	d := dbtest.New(t)
	var matches []string
	require.NoError(t, d.NewRaw(`SELECT s FROM unnest(ARRAY['5%_\', '50_\', '5%a\']) s WHERE s LIKE ?`, db.Like(`5%_\`)).Scan(t.Context(), &matches))
	require.Equal(t, []string{`5%_\`}, matches)
}

func TestAFailedTransactionLeavesNoRowAndNoResult(t *testing.T) {
	t.Parallel()
	d := dbtest.New(t)
	exec(t, d, "CREATE TABLE a (n int)")
	failure := errors.New("no")
	result, err := db.InTx(t.Context(), d, func(tx bun.Tx) (n int, err error) {
		require.NoError(t, tx.QueryRow("INSERT INTO a VALUES (7) RETURNING n").Scan(&n))
		return n, failure
	})
	require.ErrorIs(t, err, failure)
	require.Zero(t, result)
	require.True(t, db.IsMissing(d.QueryRow("SELECT n FROM a").Scan(&result)))
}

func TestTheLoserOfADeadlockRunsAgain(t *testing.T) {
	t.Parallel()
	d := dbtest.New(t)
	var runs atomic.Int32
	var bothHoldOne sync.WaitGroup
	bothHoldOne.Add(2)
	var group errgroup.Group
	for key := range 2 {
		arrive := sync.OnceFunc(bothHoldOne.Done)
		group.Go(func() error {
			return db.Do(t.Context(), d, func(tx bun.Tx) error {
				runs.Add(1)
				_, first := tx.Exec("SELECT pg_advisory_xact_lock(?)", key)
				arrive()
				bothHoldOne.Wait()
				_, second := tx.Exec("SELECT pg_advisory_xact_lock(?)", 1-key)
				return errors.Join(first, second)
			})
		})
	}
	require.NoError(t, group.Wait())
	require.GreaterOrEqual(t, runs.Load(), int32(3))
}

func BenchmarkTestDatabase(b *testing.B) {
	dbtest.New(b) // builds the template
	b.Run("New", func(b *testing.B) {
		for b.Loop() {
			dbtest.New(b)
		}
	})
}
