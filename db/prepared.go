package db

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"reflect"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"
)

// Prepared is a statement that each connection parses and plans only once, for hot paths.
// Its text must not vary: values are $1, $2 and so on.
func Prepared(q bun.IDB, statement string, args ...any) *bun.RawQuery {
	return q.NewRaw(statement).Conn(Bound(q, args...))
}

// Bound makes a query of q a prepared statement with these values. Give it to the query's Conn method.
func Bound(q bun.IDB, args ...any) bun.IConn {
	b := bound{args: append([]any{pgx.QueryExecModeCacheStatement}, plain(args)...)}
	if tx, ok := q.(bun.Tx); ok {
		b.conn = tx.Tx
	} else if conn, ok := q.(bun.Conn); ok {
		b.conn = conn.Conn
	} else {
		b.conn = q.NewRaw("").DB().DB
	}
	return b
}

// plain strips the names from string types, for which pgx takes a slow way round.
func plain(args []any) []any {
	values := slices.Clone(args)
	for i, arg := range args {
		v := reflect.ValueOf(arg)
		if v.Kind() != reflect.String {
			continue
		}
		values[i] = v.String()
		if valuer, ok := arg.(driver.Valuer); ok { // an id, which may be malformed
			if value, err := valuer.Value(); err == nil {
				values[i] = value
			}
		}
	}
	return values
}

// Null turns a zero value into NULL, as bun's nullzero does for a model.
func Null[T any](value T) any {
	if reflect.ValueOf(value).IsZero() {
		return nil
	}
	return value
}

type bound struct {
	conn bun.IConn
	args []any
}

func (b bound) QueryContext(ctx context.Context, query string, _ ...any) (*sql.Rows, error) {
	return b.conn.QueryContext(ctx, query, b.args...)
}

func (b bound) QueryRowContext(ctx context.Context, query string, _ ...any) *sql.Row {
	return b.conn.QueryRowContext(ctx, query, b.args...)
}

func (b bound) ExecContext(ctx context.Context, query string, _ ...any) (sql.Result, error) {
	return b.conn.ExecContext(ctx, query, b.args...)
}
