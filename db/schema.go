package db

import (
	"context"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river/rivermigrate"
)

// Migrations names this version's migrations, in the order that they apply.
func Migrations() ([]string, error) {
	all, err := readMigrations(embedded)
	names := make([]string, len(all))
	for i, m := range all {
		names[i] = m.name
	}
	return names, err
}

// HoldSchema runs work on a connection of its own, without time limits, while no process can migrate.
func HoldSchema(ctx context.Context, d *DB, work func(*pgx.Conn) error) error {
	pooled, err := d.Pool.Acquire(ctx)
	if err != nil {
		return fmt.Errorf("connect to the database: %w", err)
	}
	conn := pooled.Hijack()
	defer conn.Close(context.WithoutCancel(ctx)) // which frees the lock
	_, err = conn.Exec(ctx, fmt.Sprintf(`SET statement_timeout = 0; SET lock_timeout = 0; SET idle_in_transaction_session_timeout = 0;
		SELECT pg_advisory_lock(%d)`, int64(migrationLock)))
	if err != nil {
		return fmt.Errorf("lock the schema: %w", err)
	}
	return work(conn)
}

// MigrateJobs applies River's migrations alone, which cannot share a transaction. Call it within HoldSchema.
func MigrateJobs(ctx context.Context, d *DB) error {
	river, err := jobMigrator(d)
	if err != nil {
		return err
	}
	if _, err := river.Migrate(ctx, rivermigrate.DirectionUp, nil); err != nil {
		return fmt.Errorf("cannot migrate the job queue: %w", err)
	}
	return nil
}

// Apply runs the named migrations as part of a larger transaction. Call it within HoldSchema.
func Apply(ctx context.Context, tx pgx.Tx, names []string) error {
	all, err := readMigrations(embedded)
	if err != nil {
		return err
	}
	for _, m := range all {
		if !slices.Contains(names, m.name) {
			continue
		}
		if err := m.apply(ctx, tx); err != nil {
			return err
		}
	}
	return nil
}
