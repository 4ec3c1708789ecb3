package db

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"
)

// Statement is prepared SQL for a hot path, where a round trip costs more than the work. Its values are $1, $2 and so on.
type Statement struct {
	SQL  string
	Args []any
	// Read, if set, is given the rows. It must not use the database. Its error ends a transaction of Do.
	Read func(pgx.Rows) error
	// Then, if set, runs after Read and just before the commit, and may use the transaction.
	Then func() error
}

func (s Statement) read(rows pgx.Rows) error {
	err := s.Read(rows)
	if rows.Close(); rows.Err() != nil { // the statement's own failure says more than that no row came
		return rows.Err()
	}
	return err
}

// Later holds a statement back until the transaction's next one, or its commit, which then also returns its error.
// Statements still run in order. It is not for use inside a savepoint.
func Later(ctx context.Context, tx bun.Tx, s Statement) error {
	return reach(ctx, tx, func(p *pipeline) error {
		p.held = append(p.held, s)
		return p.failed
	})
}

// Now runs statements in one round trip: on the database, as a transaction of their own, or in a transaction after all that it holds.
func Now(ctx context.Context, q bun.IDB, statements ...Statement) error {
	switch q := q.(type) {
	case bun.Tx:
		return reach(ctx, q, func(p *pipeline) error {
			p.held = append(p.held, statements...)
			return p.send(ctx)
		})
	case *DB:
		if slices.ContainsFunc(statements, func(s Statement) bool { return s.Then != nil }) {
			return errors.New("a statement with Then needs a transaction")
		}
		return q.Pool.SendBatch(ctx, batch(statements)).Close()
	}
	return fmt.Errorf("a %T is neither the database nor a transaction", q)
}

func batch(statements []Statement) *pgx.Batch {
	var b pgx.Batch
	for _, s := range statements {
		if queued := b.Queue(s.SQL, plain(s.Args)...); s.Read != nil {
			queued.Query(s.read)
		}
	}
	return &b
}

// settle runs every Then, until none is left.
func settle(ctx context.Context, tx bun.Tx) error {
	for {
		var due []func() error
		err := reach(ctx, tx, func(p *pipeline) (err error) {
			if p.awaited() {
				err = p.send(ctx)
			}
			due, p.then = p.then, nil
			return err
		})
		if err != nil || len(due) == 0 {
			return err
		}
		for _, then := range due {
			if err := then(); err != nil {
				return err
			}
		}
	}
}

func reach(ctx context.Context, tx bun.Tx, r request) error {
	_, err := tx.Tx.ExecContext(ctx, "", r)
	return err
}
