package apptest

import (
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db/dbtest"
)

// RequireFault fails unless err is a fault of the kind, and returns it.
func RequireFault(t testing.TB, err error, kind fault.Kind) *fault.Error {
	t.Helper()
	require.True(t, fault.Is(err, kind), "want a %s fault, got %v", kind, err)
	return fault.As(err)
}

// RequireField fails unless err blames the field.
func RequireField(t testing.TB, err error, field string) {
	t.Helper()
	require.NotNil(t, fault.As(err), "want a fault about %s, got %v", field, err)
	var blamed []string
	for _, f := range fault.As(err).Fields {
		blamed = append(blamed, f.Field)
	}
	require.Contains(t, blamed, field, "%v", err)
}

// Race starts n tries at the same moment, and returns what each gave.
func Race(n int, try func(i int) error) []error {
	results, start := make([]error, n), make(chan struct{})
	var wg sync.WaitGroup
	for i := range n {
		wg.Go(func() {
			<-start
			results[i] = try(i)
		})
	}
	close(start)
	wg.Wait()
	return results
}

// RequireOneWinner races n tries, of which exactly one must succeed and the rest be refused with a fault.
func RequireOneWinner(t testing.TB, n int, try func(i int) error) {
	t.Helper()
	winners := 0
	for _, err := range Race(n, try) {
		if err == nil {
			winners++
		} else {
			require.NotNil(t, fault.As(err), "a loser must get a refusal, not %v", err)
		}
	}
	require.Equal(t, 1, winners, "winners")
}

// LineUp makes tries that all lock one person meet at that lock, in the order given, and returns what each gave.
func (w *World) LineUp(person id.Person, tries ...func() error) []error {
	w.T.Helper()
	gate := Must(w.DB.BeginTx(w.Ctx, nil))(w.T)
	defer gate.Rollback()
	Must(gate.Exec("SELECT FROM people WHERE id = ? FOR NO KEY UPDATE", person))(w.T)
	results := make([]error, len(tries))
	var wg sync.WaitGroup
	for i, try := range tries {
		wg.Go(func() { results[i] = try() })
		require.Eventually(w.T, func() bool {
			return w.Count("pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'") == i+1
		}, time.Minute, 2*time.Millisecond, "try %d never waited for the person's row", i)
	}
	require.NoError(w.T, gate.Rollback())
	wg.Wait()
	return results
}

// Snapshot is the text of every row, by table. Throttles and status-list reservations are left out: they commit by themselves on purpose.
func (w *World) Snapshot() map[string]string {
	w.T.Helper()
	var rows []struct{ Name, Content string }
	require.NoError(w.T, w.DB.NewRaw(`
		SELECT tablename AS name, query_to_xml(format('SELECT t::text FROM %I t ORDER BY 1', tablename), false, true, '')::text AS content
		FROM pg_tables WHERE schemaname = 'public' AND tablename NOT IN ('throttles', 'status_lists', 'river_leader', 'river_queue')`).Scan(w.Ctx, &rows))
	snapshot := map[string]string{}
	for _, row := range rows {
		snapshot[row.Name] = row.Content
	}
	return snapshot
}

// RequireAtomic makes inserts into each table fail in turn. Each time change must fail and leave every row as it was; at last it must succeed.
func (w *World) RequireAtomic(change func() error, tables ...string) {
	w.T.Helper()
	before := w.Snapshot()
	for _, table := range tables {
		restore := dbtest.FailInserts(w.T, w.DB, table)
		require.Error(w.T, change(), "it succeeded although %s took no rows", table)
		restore()
		require.Equal(w.T, before, w.Snapshot(), "something was kept although %s took no rows", table)
	}
	require.NoError(w.T, change())
}
