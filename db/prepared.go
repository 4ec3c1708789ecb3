package db

import (
	"context"
	"database/sql"
	"reflect"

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
	b := bound{args: append(make([]any, 0, 1+len(args)), pgx.QueryExecModeCacheStatement)}
	for _, arg := range args {
		if v := reflect.ValueOf(arg); v.Kind() == reflect.String { // pgx takes a slow way round for named strings
			arg = v.String()
		}
		b.args = append(b.args, arg)
	}
	if tx, ok := q.(bun.Tx); ok {
		b.conn = tx.Tx
	} else if conn, ok := q.(bun.Conn); ok {
		b.conn = conn.Conn
	} else {
		b.conn = q.NewRaw("").DB().DB
	}
	return b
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
