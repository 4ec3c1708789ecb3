package backup

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/laurel-portal/laurel/db"
)

// Step is work of the caller's within a restore. An error undoes the whole of it.
type Step func(context.Context, pgx.Tx) error

// Restore loads the backup into a database without data, in one transaction. It builds the schema that the
// backup was made under, fills it, and applies the later migrations. Before sees the database as it was, and after as it will be.
func (f *File) Restore(ctx context.Context, d *db.DB, before, after Step) error {
	known, err := db.Migrations()
	if err != nil {
		return err
	}
	for _, name := range f.Migrations {
		if !slices.Contains(known, name) {
			return fmt.Errorf("the backup was made by a newer Laurel (it has migration %s): upgrade Laurel to restore it", name)
		}
	}
	later := slices.DeleteFunc(known, func(name string) bool { return slices.Contains(f.Migrations, name) })
	apply := func(names []string) Step {
		return func(ctx context.Context, tx pgx.Tx) error { return db.Apply(ctx, tx, names) }
	}
	return db.HoldSchema(ctx, d, func(conn *pgx.Conn) error {
		inTx := func(steps ...Step) error {
			return pgx.BeginFunc(ctx, conn, func(tx pgx.Tx) error {
				for _, step := range steps {
					if err := step(ctx, tx); err != nil {
						return err
					}
				}
				return nil
			})
		}
		// The first look takes no locks, so that a refusal does not hold up a server at work.
		if err := inTx(refuseData, before); err != nil {
			return err
		}
		if err := db.MigrateJobs(ctx, d); err != nil {
			return err
		}
		return inTx(lockTables, refuseData, dropSchema, apply(f.Migrations), f.load, apply(later), after, analyse)
	})
}

// refuseData allows only what a server leaves by starting and waiting to be set up.
func refuseData(ctx context.Context, tx pgx.Tx) error {
	tables, err := texts(ctx, tx, "SELECT c.relname::text FROM pg_class c WHERE "+kept+" AND c.relname NOT IN ('installation', 'throttles') ORDER BY 1")
	if err != nil {
		return err
	}
	for _, table := range tables {
		inUse, err := holds(ctx, tx, "to_regclass('schema_migrations') IS NULL OR EXISTS (SELECT FROM "+quote(table)+")")
		if err != nil {
			return err
		}
		if inUse {
			return fmt.Errorf("the database is not empty (see its table %s), and a restore never replaces data: use a new data directory or an empty database", table)
		}
	}
	return nil
}

// run executes the statements that a query writes.
func run(ctx context.Context, tx pgx.Tx, query string) error {
	statements, err := texts(ctx, tx, query)
	if err != nil {
		return err
	}
	_, err = tx.Exec(ctx, strings.Join(statements, ";"))
	return err
}

func lockTables(ctx context.Context, tx pgx.Tx) error {
	return run(ctx, tx, "SELECT format('LOCK %I', c.relname) FROM pg_class c WHERE "+ours)
}

func analyse(ctx context.Context, tx pgx.Tx) error {
	return run(ctx, tx, "SELECT format('ANALYZE %I', c.relname) FROM pg_class c WHERE "+kept+" AND pg_relation_size(c.oid) > 0")
}

// dropSchema removes what earlier migrations made, since they may have gone further than the backup's.
func dropSchema(ctx context.Context, tx pgx.Tx) error {
	return run(ctx, tx, `SELECT format('DROP TABLE %I CASCADE', c.relname) FROM pg_class c WHERE `+ours+`
		UNION ALL
		SELECT format('DROP ROUTINE IF EXISTS %s CASCADE', p.oid::regprocedure) FROM pg_proc p
		WHERE to_regclass('schema_migrations') IS NOT NULL AND pronamespace = current_schema()::regnamespace AND proowner = current_user::regrole
			AND proname NOT LIKE 'river\_%' AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = p.oid AND deptype = 'e')`)
}

// deferredObjects lists foreign keys, indexes and triggers, with the SQL that drops each and puts it back. Rows are loaded without them, so the order of tables does not matter,
// no trigger fires a second time, and each index is built in one pass.
const deferredObjects = `
	SELECT 1, format('ALTER TABLE %I DROP CONSTRAINT %I', c.relname, conname),
		format('ALTER TABLE %I ADD CONSTRAINT %I %s', c.relname, conname, pg_get_constraintdef(k.oid))
	FROM pg_constraint k JOIN pg_class c ON c.oid = conrelid WHERE contype = 'f' AND ` + ours + `
	UNION ALL
	SELECT 2, format('DROP INDEX %s', indexrelid::regclass), pg_get_indexdef(indexrelid)
	FROM pg_index JOIN pg_class c ON c.oid = indrelid WHERE NOT indisunique AND NOT indisexclusion AND ` + ours + `
	UNION ALL
	SELECT 3, format('ALTER TABLE %I DISABLE TRIGGER %I', c.relname, tgname), format('ALTER TABLE %I ENABLE TRIGGER %I', c.relname, tgname)
	FROM pg_trigger JOIN pg_class c ON c.oid = tgrelid WHERE NOT tgisinternal AND ` + ours

func (f *File) load(ctx context.Context, tx pgx.Tx) error {
	var setAside, putBack string
	err := tx.QueryRow(ctx, `SELECT coalesce(string_agg(away, ';' ORDER BY turn), ''), coalesce(string_agg(back, ';' ORDER BY turn DESC), '')
		FROM (`+deferredObjects+`) o (turn, away, back)`).Scan(&setAside, &putBack)
	if err != nil {
		return err
	}
	if _, err := tx.Exec(ctx, textSettings+";"+setAside); err != nil {
		return fmt.Errorf("drop the indexes and foreign keys: %w", err)
	}
	_, tables, err := f.read()
	if err != nil {
		return err
	}
	for _, t := range f.Tables {
		if err := t.fill(ctx, tx, &section{from: tables}); err != nil {
			return fmt.Errorf("cannot restore %s: %w", t.Name, err)
		}
	}
	if _, err := tables.ReadByte(); !errors.Is(err, io.EOF) {
		return ErrDamaged
	}
	for name, value := range f.Sequences {
		if _, err := tx.Exec(ctx, "SELECT setval($1::text::regclass, $2)", quote(name), value); err != nil {
			return fmt.Errorf("restore a sequence: %w", err)
		}
	}
	// Whoever was running a job is not there to finish it.
	_, err = tx.Exec(ctx, putBack+"; UPDATE river_job SET state = 'available' WHERE state = 'running'")
	if err != nil {
		return fmt.Errorf("rebuild the indexes and foreign keys: %w", err)
	}
	return nil
}

func (t Table) fill(ctx context.Context, tx pgx.Tx, rows io.Reader) error {
	if _, err := tx.Exec(ctx, "DELETE FROM "+quote(t.Name)); err != nil { // a migration or an idle server may have added some
		return err
	}
	copied, err := tx.Conn().PgConn().CopyFrom(ctx, rows, "COPY "+quote(t.Name)+" ("+t.columnList()+") FROM STDIN")
	if err != nil {
		return err
	}
	if copied.RowsAffected() != t.Rows {
		return ErrDamaged
	}
	return nil
}
