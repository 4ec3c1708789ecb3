package db

import (
	"context"
	"database/sql/driver"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
)

// connector makes connections that can hold a transaction's statements back.
type connector struct{ driver.Connector }

func (c connector) Connect(ctx context.Context) (driver.Conn, error) {
	conn, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	return &pipeline{Conn: conn.(*stdlib.Conn)}, nil
}

// pipeline is a connection that sends what it holds, BEGIN included, in one round trip ahead of anything else.
type pipeline struct {
	*stdlib.Conn
	held []Statement
	then []func() error // of the statements that have been sent
	// failed ends the transaction, since the caller who hears of a held statement's error may take it for their own and go on.
	failed error
}

// request is the argument by which Later and its kin reach the pipeline beneath a transaction.
type request func(*pipeline) error

func (p *pipeline) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	if len(args) == 1 {
		if r, ok := args[0].Value.(request); ok {
			return driver.ResultNoRows, r(p)
		}
	}
	if err := p.send(ctx); err != nil {
		return nil, err
	}
	return p.Conn.ExecContext(ctx, query, args)
}

func (p *pipeline) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	if err := p.send(ctx); err != nil {
		return nil, err
	}
	return p.Conn.QueryContext(ctx, query, args)
}

func (p *pipeline) PrepareContext(ctx context.Context, query string) (driver.Stmt, error) {
	if err := p.send(ctx); err != nil {
		return nil, err
	}
	return p.Conn.PrepareContext(ctx, query)
}

func (p *pipeline) send(ctx context.Context) error {
	if p.failed == nil && len(p.held) > 0 {
		p.failed = p.sendHeld(ctx)
	}
	return p.failed
}

func (p *pipeline) sendHeld(ctx context.Context) error {
	conn, held := p.Conn.Conn(), p.held
	p.held = nil
	for _, s := range held {
		if _, err := conn.Prepare(ctx, s.SQL, s.SQL); err != nil { // which the connection remembers
			return err
		}
		if s.Then != nil {
			p.then = append(p.then, s.Then)
		}
	}
	return conn.SendBatch(ctx, batch(held)).Close()
}

// awaited reports whether anything that is held has an answer which could stop the commit or add to it.
func (p *pipeline) awaited() bool {
	return slices.ContainsFunc(p.held, func(s Statement) bool { return s.Read != nil || s.Then != nil })
}

// unsent returns the statements of a transaction that Postgres has not heard of, unless any is awaited.
func (p *pipeline) unsent() []Statement {
	if p.failed != nil || p.status() != idle || len(p.held) == 0 || p.awaited() {
		return nil
	}
	return p.held[1:] // all but BEGIN
}

func (p *pipeline) status() byte { return p.Conn.Conn().PgConn().TxStatus() }

// What Postgres says of a connection's transaction.
const (
	idle    = 'I'
	aborted = 'E'
)

func (p *pipeline) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	if options != (driver.TxOptions{}) {
		return nil, errors.New("a transaction with options needs DB.Pool")
	}
	if p.Conn.Conn().IsClosed() {
		return nil, driver.ErrBadConn
	}
	p.held = []Statement{{SQL: "BEGIN"}}
	return transaction{p, ctx}, nil
}

type transaction struct {
	*pipeline
	ctx context.Context
}

func (t transaction) Commit() error {
	defer t.Rollback() // does nothing after a commit
	switch {
	case t.failed != nil:
		return t.failed
	case t.status() == aborted:
		return pgx.ErrTxCommitRollback
	case t.awaited() || len(t.then) > 0:
		return errors.New("a statement that was held for its answer needs a transaction of Do")
	}
	t.held = append(t.held, Statement{SQL: "COMMIT"})
	return t.send(t.ctx)
}

func (t transaction) Rollback() error {
	t.held, t.then, t.failed = nil, nil, nil
	if t.status() == idle {
		return nil
	}
	_, err := t.Conn.Conn().Exec(t.ctx, "ROLLBACK")
	if err != nil {
		t.Close() // its state is unknown
	}
	return err
}
