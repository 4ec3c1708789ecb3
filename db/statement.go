package db

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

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
	// Otherwise gives the error of a statement without Read that calls the SQL function unmet(). Nobody need wait for such a check.
	Otherwise func() error
}

func (s Statement) read(rows pgx.Rows) error {
	err := s.Read(rows)
	if rows.Close(); rows.Err() != nil { // the statement's own failure says more than that no row came
		return rows.Err()
	}
	return err
}

func (s Statement) check(results pgx.BatchResults) error {
	_, err := results.Exec()
	if hasCode(err, unmet) {
		return s.Otherwise()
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

// Now runs statements in one round trip, in a transaction after all that it holds. On the database they commit
// together, perhaps with those of other callers: they must be quick, and their Read may be called twice.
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
		way := &q.reads
		if slices.ContainsFunc(statements, func(s Statement) bool { return !strings.HasPrefix(s.SQL, "SELECT") }) {
			way = &q.writes
		}
		if err := way.run(ctx, statements); !errors.Is(err, errAlone) {
			return err
		}
		// Not on Pool, which callers who wait for a lock could use up.
		return Do(ctx, q, func(tx bun.Tx) error { return Now(ctx, tx, statements...) })
	}
	return fmt.Errorf("a %T is neither the database nor a transaction", q)
}

func batch(statements []Statement) *pgx.Batch {
	var b pgx.Batch
	for _, s := range statements {
		if queued := b.Queue(s.SQL, plain(s.Args)...); s.Read != nil {
			queued.Query(s.read)
		} else if s.Otherwise != nil {
			queued.Fn = s.check
		}
	}
	return &b
}

// share commits a transaction that has sent nothing and awaits nothing, in one round trip with others like it.
// If it cannot, and that is no error, the transaction is as it was.
func (d *DB) share(ctx context.Context, tx bun.Tx) (committed bool, err error) {
	var whole []Statement
	if err := reach(ctx, tx, func(p *pipeline) error { whole = p.unsent(); return nil }); err != nil || len(whole) == 0 {
		return false, err
	}
	if err = d.writes.run(ctx, whole); errors.Is(err, errAlone) {
		return false, nil
	}
	return err == nil, err
}

// settle readies a transaction for its commit, by running every Then until none is left.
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
