// Package dbtest gives each test a database of its own on a real Postgres.
package dbtest

import (
	"context"
	"crypto/rand"
	"errors"
	"net/url"
	"strings"
	"sync"
	"testing"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/db"
)

// New returns a fresh, migrated database, which is dropped after the test.
func New(t testing.TB) *db.DB {
	t.Helper()
	d, err := db.Open(context.Background(), URL(t))
	check(t, err)
	t.Cleanup(func() { check(t, d.Close()) })
	return d
}

// URL is New for code that opens the database itself.
func URL(t testing.TB) string {
	t.Helper()
	name, err := template()
	check(t, err)
	return clone(t, name)
}

// EmptyURL returns the URL of a fresh database with no tables.
func EmptyURL(t testing.TB) string {
	t.Helper()
	return clone(t, "template0")
}

// FailInserts makes every insert into table fail, until restore is called.
func FailInserts(t testing.TB, d *db.DB, table string) (restore func()) {
	t.Helper()
	_, err := d.Exec(`
		CREATE OR REPLACE FUNCTION dbtest_fail() RETURNS trigger LANGUAGE plpgsql AS
			$$ BEGIN RAISE 'inserts into % fail in this test', TG_TABLE_NAME; END $$;
		CREATE TRIGGER dbtest_fail BEFORE INSERT ON ? FOR EACH ROW EXECUTE FUNCTION dbtest_fail()`, bun.Ident(table))
	check(t, err)
	return func() {
		t.Helper()
		_, err := d.Exec("DROP TRIGGER IF EXISTS dbtest_fail ON ?", bun.Ident(table))
		check(t, err)
	}
}

var admin = sync.OnceValues(func() (*db.DB, error) {
	address, err := serverURL()
	if err != nil {
		return nil, err
	}
	return db.Open(context.Background(), address)
})

func clone(t testing.TB, from string) string {
	t.Helper()
	server, err := admin()
	check(t, err)
	name := "laurel_test_" + strings.ToLower(rand.Text())
	_, err = server.Exec("CREATE DATABASE ? TEMPLATE ? STRATEGY FILE_COPY", bun.Ident(name), bun.Ident(from))
	check(t, err)
	t.Cleanup(func() {
		_, err := server.Exec("DROP DATABASE ? WITH (FORCE)", bun.Ident(name))
		check(t, err)
	})
	address, err := urlOf(name)
	check(t, err)
	return address
}

// template builds the migrated database that tests clone, once for all the processes on a server.
var template = sync.OnceValues(func() (string, error) {
	ctx, name := context.Background(), "laurel_template_"+db.SchemaHash()
	server, err := admin()
	if err != nil {
		return "", err
	}
	return name, db.Do(ctx, server, func(lock bun.Tx) error {
		if _, err := lock.Exec("SELECT pg_advisory_xact_lock(hashtext(?))", name); err != nil {
			return err
		}
		exists, err := server.NewSelect().Table("pg_database").Where("datname = ?", name).Exists(ctx)
		if err != nil {
			return err
		}
		if exists {
			return nil
		}
		return buildTemplate(ctx, server, name)
	})
})

// buildTemplate works under another name, so that a failure leaves nothing to be mistaken for a template.
func buildTemplate(ctx context.Context, server *db.DB, name string) error {
	draft := name + "_draft"
	for _, statement := range []string{"DROP DATABASE IF EXISTS ? WITH (FORCE)", "CREATE DATABASE ? TEMPLATE template0"} {
		if _, err := server.Exec(statement, bun.Ident(draft)); err != nil {
			return err
		}
	}
	address, err := urlOf(draft)
	if err != nil {
		return err
	}
	d, err := db.Open(ctx, address)
	if err != nil {
		return err
	}
	if err := errors.Join(db.Migrate(ctx, d), d.Close()); err != nil {
		return err
	}
	_, err = server.Exec("ALTER DATABASE ? RENAME TO ?", bun.Ident(draft), bun.Ident(name))
	return err
}

func urlOf(database string) (string, error) {
	address, err := serverURL()
	if err != nil {
		return "", err
	}
	parsed, err := url.Parse(address)
	if err != nil {
		return "", err
	}
	parsed.Path = "/" + database
	return parsed.String(), nil
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("test database: %v", err)
	}
}
