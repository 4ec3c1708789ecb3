package db

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"embed"
	"encoding/hex"
	"fmt"
	"io/fs"
	"log/slog"
	"path"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/rivermigrate"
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
	river, err := jobMigrator(d)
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

	return HoldSchema(ctx, d, func(conn *pgx.Conn) error {
		pending, err := unapplied(ctx, d, all) // another process may have held the lock first
		if err != nil {
			return err
		}
		if err := MigrateJobs(ctx, d); err != nil {
			return err
		}
		for _, m := range pending {
			if err := pgx.BeginFunc(ctx, conn, func(tx pgx.Tx) error { return m.apply(ctx, tx) }); err != nil {
				return err
			}
		}
		return nil
	})
}

// apply runs a migration and records it in one transaction. bun's migrator takes two, and a crash between
// them leaves a database that cannot start. Nor could it run inside the transaction of a restore.
func (m migration) apply(ctx context.Context, tx pgx.Tx) error {
	if _, err := tx.Exec(ctx, createMigrationsTable+";"+m.sql); err != nil {
		return fmt.Errorf("cannot apply migration %s: %w", m.name, err)
	}
	_, err := tx.Exec(ctx, "INSERT INTO schema_migrations (name) VALUES ($1)", m.name)
	if err != nil {
		return fmt.Errorf("record the migration: %w", err)
	}
	return nil
}

func jobMigrator(d *DB) (*rivermigrate.Migrator[*sql.Tx], error) {
	return rivermigrate.New(riverdatabasesql.New(d.DB.DB), &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
}

func unapplied(ctx context.Context, d *DB, all []migration) ([]migration, error) {
	var applied []string
	err := d.NewRaw("SELECT name FROM schema_migrations ORDER BY name").Scan(ctx, &applied)
	if err != nil && !hasCode(err, undefinedTable) {
		if err != nil {
			return nil, fmt.Errorf("list the applied migrations: %w", err)
		}
		return nil, nil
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
		_ = fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, _ error) error {
			text, _ := fs.ReadFile(files, name)
			hash.Write(fmt.Appendf(nil, "%s %d %s", name, len(text), text))
			return nil
		})
	}
	return hex.EncodeToString(hash.Sum(nil)[:8])
}
