package db_test

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func openEmpty(t *testing.T) *db.DB {
	d, err := db.Open(t.Context(), dbtest.EmptyURL(t))
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, d.Close()) })
	return d
}

func TestSeveralMayMigrateAtOnce(t *testing.T) {
	t.Parallel()
	d := openEmpty(t)
	var group errgroup.Group
	for range 4 {
		group.Go(func() error { return db.Migrate(t.Context(), d) })
	}
	require.NoError(t, group.Wait())
	exec(t, d, "SELECT FROM mail_messages, river_job")
}

func TestANewerSchemaIsRefused(t *testing.T) {
	t.Parallel()
	d := dbtest.New(t)
	require.NoError(t, db.Migrate(t.Context(), d))
	exec(t, d, "INSERT INTO schema_migrations VALUES ('9999_future')")
	require.ErrorContains(t, db.Migrate(t.Context(), d), "newer Laurel")
}

func TestEachMigrationRunsVerbatimOnceAndWholeOrNotAtAll(t *testing.T) {
	t.Parallel()
	d := openEmpty(t)
	files := fstest.MapFS{}
	migrateWith := func(name, sql string) error {
		files["migrations/"+name] = &fstest.MapFile{Data: []byte(sql)}
		return db.MigrateFrom(t.Context(), d, files)
	}
	require.NoError(t, migrateWith("0002_b.tx.up.sql",
		`CREATE FUNCTION has(jsonb) RETURNS text LANGUAGE plpgsql AS $$ BEGIN RETURN ($1 ? 'k')::text || ' ?0 \?'; END $$;`))
	require.ErrorContains(t, migrateWith("0001_a.tx.up.sql", "CREATE TABLE a (); SELECT 1/0"), "0001_a")
	require.NoError(t, migrateWith("0001_a.tx.up.sql", "CREATE TABLE a ()"))
	require.ErrorContains(t, migrateWith("0003_c.sql", ""), "is not named")

	var answer string
	require.NoError(t, d.QueryRow(`SELECT has('{"k": 1}') FROM (SELECT count(*) FROM a) a`).Scan(&answer))
	require.Equal(t, `true ?0 \?`, answer)
}
