package db

import (
	"cmp"
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"
)

// Statement is prepared SQL that can be sent in one batch with others, for paths where a round trip costs more than
// the work. Its values are $1, $2 and so on.
type Statement struct {
	// Doing starts the statement's error: "save the offer".
	Doing string
	SQL   string
	Args  []any
	// Read, if set, is given the rows. It must not use the database. Its error ends the transaction.
	Read func(pgx.Rows) error
}

// Later queues a write whose result nobody needs. It is sent ahead of the transaction's next statement, or with
// its commit, and that call returns its error. Statements still run in order. It is not for use inside a savepoint.
func Later(ctx context.Context, tx bun.Tx, s Statement) error {
	if s.Read != nil {
		return fmt.Errorf("%s: a statement with a result cannot wait", s.Doing)
	}
	return onConnection(ctx, tx, func(p *pipeline) error {
		p.queued = append(p.queued, s)
		return p.failed
	})
}

// Now runs statements in one round trip. In a transaction they follow whatever Later has queued.
// On the database they commit together.
func Now(ctx context.Context, q bun.IDB, statements ...Statement) error {
	switch q := q.(type) {
	case bun.Tx:
		return onConnection(ctx, q, func(p *pipeline) error {
			p.queued = append(p.queued, statements...)
			return p.flush(ctx)
		})
	case *DB:
		return q.Pool.SendBatch(ctx, batch(statements)).Close()
	}
	return fmt.Errorf("a %T is neither the database nor a transaction", q)
}

// Row is a Read that scans the first row, and leaves the targets alone if there is none.
func Row(targets ...any) func(pgx.Rows) error {
	return func(rows pgx.Rows) error {
		if !rows.Next() {
			return nil
		}
		return rows.Scan(targets...)
	}
}

// Column is a Read that collects a statement's only column.
func Column[T any](values *[]T) func(pgx.Rows) error {
	return func(rows pgx.Rows) (err error) {
		*values, err = pgx.CollectRows(rows, pgx.RowTo[T])
		return err
	}
}

func batch(statements []Statement) *pgx.Batch {
	var b pgx.Batch
	for _, s := range statements {
		b.Queue(s.SQL, plain(s.Args)...).Fn = func(results pgx.BatchResults) error {
			if err := s.readResult(results); err != nil {
				return fmt.Errorf("%s: %w", s.Doing, err)
			}
			return nil
		}
	}
	return &b
}

func (s Statement) readResult(results pgx.BatchResults) error {
	if s.Read == nil {
		_, err := results.Exec()
		return err
	}
	rows, err := results.Query()
	if err != nil {
		return err
	}
	err = s.Read(rows)
	rows.Close()
	return cmp.Or(rows.Err(), err) // the statement's own failure says more than that no row came
}
