package main

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/backup"
	"github.com/laurel-portal/laurel/db/dbtest"
	"github.com/laurel-portal/laurel/web/webtest"
)

// sampleKey is public, and seals only sample data. The fixtures depend on it, so it never changes.
const sampleKey = "5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a"

func withSampleKey(c *app.Config) { c.Master, _ = secret.Parse(sampleKey) }

// keyed runs commands on a database, from a data directory that holds a master key.
func keyed(t *testing.T, url, key string) site {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "master.key"), []byte(key), 0o600))
	return site{t, []string{"--data-dir", dir, "--database-url", url}}
}

func commandsOn(t *testing.T, d *db.DB) site {
	return keyed(t, d.Pool.Config().ConnString(), sampleKey)
}

func connect(t *testing.T, url string) *db.DB {
	d := apptest.Must(db.Open(t.Context(), url))(t)
	t.Cleanup(func() { require.NoError(t, d.Close()) })
	return d
}

func backUp(t *testing.T, d *db.DB) (file string) {
	file = filepath.Join(t.TempDir(), "laurel.backup")
	commandsOn(t, d).do("backup", file)
	return file
}

func restored(t *testing.T, file, url string, at platform.Site) *apptest.World {
	keyed(t, url, sampleKey).do("restore", file)
	return apptest.New(t, withSampleKey, func(c *app.Config) { c.DB, c.Site = connect(t, url), at })
}

// schemaOf is every index, constraint and trigger, as text.
func schemaOf(t *testing.T, d *db.DB) (lines []string) {
	require.NoError(t, d.NewRaw(`SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
		UNION ALL SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 'public'::regnamespace
		UNION ALL SELECT tgname || tgenabled::text FROM pg_trigger WHERE NOT tgisinternal ORDER BY 1`).Scan(t.Context(), &lines))
	return lines
}

func TestARestoreGivesBackEveryRowAndReusesNoStatusIndex(t *testing.T) {
	t.Parallel()
	st := webtest.Start(t, withSampleKey).NewStage("north")
	awkward := "\\.\n\\.\n\t\\N 🌿 " + strings.Repeat("\\.", 100_000)
	apptest.Must(st.DB.ExecContext(st.Ctx, "INSERT INTO event_notes VALUES (-1, ?), (-2, '\\.')", awkward))(t)
	issue := func(org *apptest.Org, name string) {
		org.Scan(org.OfferURI(org.Offer(st.Kind, name+"@example.org", nil).ID)).Collect()
	}
	issue(st.Org, "before")
	file := filepath.Join(t.TempDir(), "laurel.backup")
	require.Contains(t, commandsOn(t, st.DB).try("backup", file).stderr, "master key is not in this file")
	require.Equal(t, fs.FileMode(0o600), apptest.Must(os.Stat(file))(t).Mode().Perm())
	require.Len(t, apptest.Must(os.ReadDir(filepath.Dir(file)))(t), 1)

	for name, url := range map[string]string{"bare": dbtest.EmptyURL(t), "migrated": dbtest.URL(t)} {
		w := restored(t, file, url, st.Site)
		want, got := st.Snapshot(), w.Snapshot()
		for table := range want {
			if table != "schema_migrations" && !strings.HasPrefix(table, "river_") {
				require.Equal(t, want[table], got[table], "%s: %s", name, table)
			}
		}
		require.Equal(t, schemaOf(t, st.DB), schemaOf(t, w.DB), name)
		require.NotZero(t, w.Count("river_job"))
		require.Equal(t, st.Count("river_job WHERE finalized_at IS NULL"), w.Count("river_job"))

		issue(&apptest.Org{World: w, Org: st.Org.Org, Admin: st.Admin}, "after") // which also draws on the sequences
		require.Equal(t, 2, w.Count("(SELECT DISTINCT status_list_id FROM issued_credentials) lists"))
	}
}

func TestABackupOfABusyDatabaseIsOneMoment(t *testing.T) {
	t.Parallel()
	org := apptest.New(t, withSampleKey).NewOrg("north")
	ctx, stop := context.WithCancel(t.Context())
	var writer sync.WaitGroup
	writer.Go(func() {
		for n := 0; ctx.Err() == nil && n < 5000; n++ {
			_, err := org.Accounts.CreatePerson(org.Ctx, org.Admin, account.NewPerson{Details: account.Details{Name: "Sample"}})
			assert.NoError(t, err)
		}
	})
	file := backUp(t, org.DB)
	stop()
	writer.Wait()
	w := restored(t, file, dbtest.EmptyURL(t), org.Site)
	require.Equal(t, w.Count("people"), w.Count("events WHERE type = ?", account.PersonCreated))
}

func TestARefusedRestoreChangesNothing(t *testing.T) {
	t.Parallel()
	org := apptest.New(t, withSampleKey).NewOrg("north")
	good := backUp(t, org.DB)
	content := apptest.Must(os.ReadFile(good))(t)
	write := func(content []byte) string {
		file := filepath.Join(t.TempDir(), "copy")
		require.NoError(t, os.WriteFile(file, content, 0o600))
		return file
	}
	flipped := slices.Clone(content)
	flipped[len(flipped)/2] ^= 1
	apptest.Must(org.DB.ExecContext(org.Ctx, "INSERT INTO schema_migrations (name) VALUES ('9999_future')"))(t)
	newer := backUp(t, org.DB)

	url := dbtest.EmptyURL(t)
	empty, target := &apptest.World{App: &app.App{Deps: platform.Deps{DB: connect(t, url)}}, T: t, Ctx: t.Context()}, keyed(t, url, sampleKey)
	keyless, before := site{t, []string{"--data-dir", filepath.Join(t.TempDir(), "new"), "--database-url", url}}, org.Snapshot()
	for _, c := range []struct {
		on         site
		file, want string
	}{
		{target, write(flipped), "damaged"},
		{target, write(content[:len(content)-1]), "damaged"},
		{target, write(content[:20]), "damaged"},
		{target, write(append(slices.Clone(content), 0)), "damaged"},
		{target, write(nil), "not a Laurel backup"},
		{target, good + ".missing", "cannot read"},
		{target, newer, "newer Laurel"},
		{keyed(t, url, strings.Repeat("ab", 32)), good, "master key is not the one"},
		{keyless, good, "needs the master key"},
		{commandsOn(t, org.DB), good, "not empty"},
	} {
		r := c.on.try("restore", c.file)
		require.Equal(t, 1, r.status, c.want)
		require.Contains(t, r.stderr, c.want)
	}
	require.Empty(t, empty.Snapshot())
	require.Equal(t, before, org.Snapshot())
	require.NoDirExists(t, keyless.flags[1])

	waiting := apptest.New(t)
	before = waiting.Snapshot()
	file, late := apptest.Must(backup.Open(good))(t), errors.New("failed at the last moment")
	defer file.Close()
	require.ErrorIs(t, file.Restore(t.Context(), waiting.DB, func(context.Context, pgx.Tx) error { return nil }, func(context.Context, pgx.Tx) error { return late }), late)
	require.Equal(t, before, waiting.Snapshot())
}

func TestABackupReplacesOnlyAnotherBackup(t *testing.T) {
	t.Parallel()
	w := apptest.New(t, withSampleKey)
	s := commandsOn(t, w.DB)
	s.do("backup", backUp(t, w.DB))
	key := filepath.Join(s.flags[1], "master.key")
	require.Contains(t, s.try("backup", key).stderr, "not a Laurel backup")
	require.Equal(t, sampleKey, string(apptest.Must(os.ReadFile(key))(t)))
	require.Contains(t, keyed(t, dbtest.EmptyURL(t), sampleKey).try("backup", filepath.Join(t.TempDir(), "none")).stderr, "nothing to back up")
}

func TestABackupOfAnOlderSchemaIsLoadedAndThenMigrated(t *testing.T) {
	t.Parallel()
	old, all := connect(t, dbtest.EmptyURL(t)), apptest.Must(db.Migrations())(t)
	require.NoError(t, pgx.BeginFunc(t.Context(), old.Pool, func(tx pgx.Tx) error { return db.Apply(t.Context(), tx, all[:2]) }))
	apptest.Must(old.Exec("INSERT INTO organisations VALUES (gen_random_uuid(), 'north', 'North Works', 'UTC', false, now())"))(t)

	w := restored(t, backUp(t, old), dbtest.URL(t), "https://laurel.example.org")
	require.Equal(t, len(all), w.Count("schema_migrations"))
	require.Equal(t, 4, w.Count("access_kinds"), "a later migration makes these for each organisation that it finds")
}

func TestARestoreWorksBesideAServerThatWaitsToBeSetUp(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t, withSampleKey)
	token := apptest.Must(s.Accounts.CreateToken(s.Ctx, s.NewOrg("north").Admin, account.TokenInput{Name: "Sample"}))(t)
	target := keyed(t, dbtest.EmptyURL(t), sampleKey)
	setup, _ := target.serve()
	base, _, _ := strings.Cut(setup, "/setup")
	require.Equal(t, 404, get(t, base+"/o/north/did.json", ""))
	target.do("restore", backUp(t, s.DB))
	require.Equal(t, 200, get(t, base+"/o/north/did.json", ""))
	require.Equal(t, 200, get(t, base+"/admin/credential-types", string(token)))
}

func TestABackupNamesTheKeyToKeepOnlyIfItIsTheRightOne(t *testing.T) {
	t.Parallel()
	url := apptest.New(t, withSampleKey).DB.Pool.Config().ConnString()
	file := filepath.Join(t.TempDir(), "backup")
	right := keyed(t, url, sampleKey)
	require.Contains(t, right.try("backup", file).stderr, "Keep "+filepath.Join(right.flags[1], "master.key"))

	keyless := site{t, []string{"--data-dir", t.TempDir(), "--database-url", url}}
	for _, s := range []site{keyed(t, url, strings.Repeat("ab", 32)), keyless} {
		r := s.try("backup", file)
		require.Zero(t, r.status)
		require.Contains(t, r.stderr, "is not here")
		require.NotContains(t, r.stderr, "Keep "+s.flags[1])
	}
}
