package backup

import (
	"context"
	"strings"

	"github.com/jackc/pgx/v5"
)

const (
	jobs = "river_job"

	// ours picks Laurel's tables from pg_class c. River's belong to River, and an extension's to the extension.
	ours = `c.relnamespace = current_schema()::regnamespace AND c.relkind = 'r' AND c.relname NOT LIKE 'river\_%'
		AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = c.oid AND deptype = 'e')`
	// kept picks those that a backup holds. An unlogged table would not outlive a crash either.
	kept = ours + ` AND c.relpersistence = 'p' AND c.relname <> 'schema_migrations'`

	// textSettings make COPY's text the same whatever the server's defaults.
	textSettings = `SET client_encoding = 'UTF8'; SET DateStyle = 'ISO, YMD'; SET IntervalStyle = postgres;
		SET extra_float_digits = 3; SET bytea_output = hex; SET row_security = off`
)

func quote(name string) string { return pgx.Identifier{name}.Sanitize() }

func (t Table) columnList() string {
	quoted := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		quoted[i] = quote(column)
	}
	return strings.Join(quoted, ", ")
}

// source is what follows FROM to select the rows worth keeping.
func (t Table) source() string {
	if t.Name == jobs {
		return jobs + " WHERE finalized_at IS NULL"
	}
	return quote(t.Name)
}

func texts(ctx context.Context, tx pgx.Tx, query string) ([]string, error) {
	rows, _ := tx.Query(ctx, query) // the rows carry the error
	return pgx.CollectRows(rows, pgx.RowTo[string])
}

func holds(ctx context.Context, tx pgx.Tx, condition string) (yes bool, err error) {
	err = tx.QueryRow(ctx, "SELECT "+condition).Scan(&yes)
	return yes, err
}

func listTables(ctx context.Context, tx pgx.Tx) ([]Table, error) {
	rows, _ := tx.Query(ctx, `SELECT c.relname::text, ARRAY(SELECT attname::text FROM pg_attribute
			WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum), 0
		FROM pg_class c WHERE (`+kept+`) OR c.oid = to_regclass($1) ORDER BY 1`, jobs)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Table])
}
