package db

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/uptrace/bun"
)

// connector makes connections that can queue a transaction's statements.
type connector struct{ driver.Connector }

func (c connector) Connect(ctx context.Context) (driver.Conn, error) {
	conn, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	return &pipeline{Conn: conn.(*stdlib.Conn)}, nil
}

// pipeline is a connection that sends its queued statements, BEGIN included, as one batch ahead of anything else.
type pipeline struct {
	*stdlib.Conn
	queued []Statement
	// failed ends the transaction. A queued statement's error is returned by a later call, whose caller might ignore it.
	failed error
}

// onConnection runs work on the connection beneath a transaction. database/sql has no way to reach it,
// so work travels as the only argument of an empty statement.
func onConnection(ctx context.Context, tx bun.Tx, work func(*pipeline) error) error {
	_, err := tx.Tx.ExecContext(ctx, "", work)
	return err
}

func (p *pipeline) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	if len(args) == 1 {
		if work, ok := args[0].Value.(func(*pipeline) error); ok {
			return driver.ResultNoRows, work(p)
		}
	}
	if err := p.flush(ctx); err != nil {
		return nil, err
	}
	return p.Conn.ExecContext(ctx, query, args)
}

func (p *pipeline) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	if err := p.flush(ctx); err != nil {
		return nil, err
	}
	return p.Conn.QueryContext(ctx, query, args)
}

func (p *pipeline) PrepareContext(ctx context.Context, query string) (driver.Stmt, error) {
	if err := p.flush(ctx); err != nil {
		return nil, err
	}
	return p.Conn.PrepareContext(ctx, query)
}

// flush sends what is queued.
func (p *pipeline) flush(ctx context.Context) error {
	if p.failed == nil && len(p.queued) > 0 {
		statements := p.queued
		p.queued = nil
		p.failed = p.send(ctx, statements)
	}
	return p.failed
}

func (p *pipeline) send(ctx context.Context, statements []Statement) error {
	conn := p.Conn.Conn()
	for _, s := range statements {
		// The connection remembers each text, and prepares it only once.
		if _, err := conn.Prepare(ctx, s.SQL, s.SQL); err != nil {
			return fmt.Errorf("%s: %w", s.Doing, err)
		}
	}
	return conn.SendBatch(ctx, batch(statements)).Close()
}

// What Postgres says of a connection's transaction.
const (
	idle    = 'I'
	aborted = 'E'
)

func (p *pipeline) status() byte { return p.Conn.Conn().PgConn().TxStatus() }

func (p *pipeline) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	if options != (driver.TxOptions{}) {
		return nil, errors.New("a transaction with options needs DB.Pool")
	}
	if p.Conn.Conn().IsClosed() {
		return nil, driver.ErrBadConn
	}
	p.queued = []Statement{{Doing: "begin", SQL: "BEGIN"}}
	return transaction{p, ctx}, nil
}

type transaction struct {
	*pipeline
	ctx context.Context
}

func (t transaction) Commit() error {
	defer func() { _ = t.Rollback() }() // does nothing after a commit
	switch {
	case t.failed != nil:
		return t.failed
	case t.status() == aborted:
		return pgx.ErrTxCommitRollback
	}
	t.queued = append(t.queued, Statement{Doing: "commit", SQL: "COMMIT"})
	return t.flush(t.ctx)
}

func (t transaction) Rollback() error {
	t.queued, t.failed = nil, nil
	if t.status() == idle {
		return nil
	}
	_, err := t.Conn.Conn().Exec(t.ctx, "ROLLBACK")
	if err != nil {
		_ = t.Close() // its state is unknown
	}
	return err
}
