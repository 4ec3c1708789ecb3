package db

import (
	"context"
	"crypto/sha256"
	"database/sql/driver"
	"embed"
	"encoding/hex"
	"fmt"
	"io/fs"
	"log/slog"
	"path"
	"slices"
	"strings"

	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/rivermigrate"
	"github.com/uptrace/bun"
)

//go:embed migrations/*.sql
var embedded embed.FS

const (
	migrationSuffix = ".tx.up.sql"
	migrationLock   = 0x6c617572656c // "laurel"

	createMigrationsTable = "CREATE TABLE IF NOT EXISTS schema_migrations (name text PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now())"
)

type migration struct{ name, sql string }

// Migrate applies each migration not yet applied, River's too. Processes may call it at the same time.
func Migrate(ctx context.Context, d *DB) error { return migrate(ctx, d, embedded) }

func migrate(ctx context.Context, d *DB, files fs.FS) error {
	all, err := readMigrations(files)
	if err != nil {
		return err
	}
	river, err := rivermigrate.New(riverdatabasesql.New(d.DB.DB), &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	pending, err := unapplied(ctx, d, all)
	if err != nil {
		return err
	}
	var riverVersion int
	err = d.QueryRowContext(ctx, "SELECT coalesce(max(version), 0) FROM river_migration").Scan(&riverVersion)
	if err == nil && len(pending) == 0 && riverVersion >= len(river.AllVersions()) {
		return nil
	}

	conn, err := d.Conn(ctx)
	if err != nil {
		return err
	}
	// Discarding the connection frees the lock, whatever state a failure left it in.
	defer conn.Raw(func(any) error { return driver.ErrBadConn })
	if _, err := conn.ExecContext(ctx, "SELECT pg_advisory_lock(?)", migrationLock); err != nil {
		return err
	}
	if pending, err = unapplied(ctx, d, all); err != nil {
		return err
	}
	if _, err := river.Migrate(ctx, rivermigrate.DirectionUp, nil); err != nil {
		return fmt.Errorf("cannot migrate the job queue: %w", err)
	}
	for _, m := range pending {
		if err := m.apply(ctx, conn); err != nil {
			return fmt.Errorf("cannot apply migration %s: %w", m.name, err)
		}
	}
	return nil
}

// apply commits a migration together with its record. bun's migrator takes two
// transactions for that, and a crash between them leaves a database that cannot start.
func (m migration) apply(ctx context.Context, conn bun.Conn) error {
	return conn.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		// The bare transaction takes the text as it is, question marks included.
		if _, err := tx.Tx.ExecContext(ctx, m.sql); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, createMigrationsTable+"; INSERT INTO schema_migrations (name) VALUES (?)", m.name)
		return err
	})
}

func unapplied(ctx context.Context, d *DB, all []migration) ([]migration, error) {
	var applied []string
	err := d.NewRaw("SELECT name FROM schema_migrations ORDER BY name").Scan(ctx, &applied)
	if err != nil && !hasCode(err, undefinedTable) {
		return nil, err
	}
	pending := slices.Clone(all)
	for _, name := range applied {
		i := slices.IndexFunc(pending, func(m migration) bool { return m.name == name })
		if i < 0 {
			return nil, fmt.Errorf("the database was set up by a newer Laurel (it has migration %s): upgrade Laurel to use it", name)
		}
		pending = slices.Delete(pending, i, i+1)
	}
	return pending, nil
}

func readMigrations(files fs.FS) ([]migration, error) {
	paths, err := fs.Glob(files, "migrations/*.sql")
	if err != nil {
		return nil, err
	}
	all := make([]migration, len(paths))
	for i, file := range paths {
		if ok, _ := path.Match("migrations/[0-9][0-9][0-9][0-9]_*"+migrationSuffix, file); !ok {
			return nil, fmt.Errorf("%s is not named NNNN_name%s", file, migrationSuffix)
		}
		text, err := fs.ReadFile(files, file)
		if err != nil {
			return nil, err
		}
		all[i] = migration{strings.TrimSuffix(path.Base(file), migrationSuffix), string(text)}
	}
	return all, nil
}

// SchemaHash changes whenever Migrate would build a different schema.
func SchemaHash() string {
	hash := sha256.New()
	for _, files := range []fs.FS{embedded, riverdatabasesql.New(nil).GetMigrationFS("main")} {
		// Embedded files cannot fail to be read.
		fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, _ error) error {
			text, _ := fs.ReadFile(files, name)
			fmt.Fprintf(hash, "%s %d %s", name, len(text), text)
			return nil
		})
	}
	return hex.EncodeToString(hash.Sum(nil)[:8])
}
