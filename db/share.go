package db

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

const (
	// mostShared bounds the callers in one round trip.
	mostShared = 32
	// tripTimeout frees a lane from a connection that has gone silent.
	tripTimeout = 15 * time.Second
)

// impatient keeps one caller's wait for a lock from holding up the others.
var impatient = Statement{SQL: "SELECT set_config('lock_timeout', '10ms', true)"}

// lane lets callers who come while it is busy share its next round trip and commit. Nobody waits for company,
// and nobody is answered before the commit.
type lane struct {
	pool *pgxpool.Pool

	mu      sync.Mutex
	waiting []*call
	running int
}

type call struct {
	ctx        context.Context
	statements []Statement
	read       error // of its own Read
	outcome    chan error
}

// errAlone says that nothing of a call took effect, perhaps for another's fault. Its caller runs it on a connection of its own.
var errAlone = errors.New("the shared round trip was undone")

func (l *lane) run(ctx context.Context, statements []Statement) error {
	c := &call{ctx: ctx, statements: statements, outcome: make(chan error, 1)}
	l.mu.Lock()
	if l.waiting = append(l.waiting, c); l.running < max(runtime.GOMAXPROCS(0)/2, 1) {
		l.running++
		go l.drain()
	}
	l.mu.Unlock()
	if err := <-c.outcome; err != nil {
		return err
	}
	return c.read
}

func (l *lane) drain() {
	for calls := l.next(); len(calls) > 0; calls = l.next() {
		var going []*call
		all := []Statement{impatient}
		for _, c := range calls {
			if err := c.ctx.Err(); err != nil { // a wallet that has hung up must spend nothing
				c.outcome <- err
				continue
			}
			going = append(going, c)
			for _, s := range c.statements {
				all = append(all, c.apart(s))
			}
		}
		if len(going) > 0 {
			err := l.trip(all)
			for _, c := range going {
				c.outcome <- err
			}
		}
	}
}

// trip gives errAlone only if it is sure that nothing committed.
func (l *lane) trip(statements []Statement) error {
	ctx, cancel := context.WithTimeout(context.Background(), tripTimeout)
	defer cancel()
	conn, err := l.pool.Acquire(ctx)
	if err == nil {
		defer conn.Release()
		err = conn.SendBatch(ctx, batch(statements)).Close()
	}
	refusal, refused := errors.AsType[*pgconn.PgError](err)
	_, unsent := errors.AsType[pgx.ErrPreprocessingBatch](err)
	switch {
	case err != nil && ctx.Err() != nil:
		return fmt.Errorf("%w: %w", sql.ErrConnDone, err)
	case unsent || refused && refusal.SeverityUnlocalized == "ERROR":
		return errAlone
	}
	return err
}

// next takes those who wait. If there are none, its caller's turn is over.
func (l *lane) next() []*call {
	l.mu.Lock()
	defer l.mu.Unlock()
	calls := slices.Clone(l.waiting[:min(len(l.waiting), mostShared)])
	if l.waiting = slices.Delete(l.waiting, 0, len(calls)); len(calls) == 0 {
		l.running--
	}
	return calls
}

// apart keeps what a caller makes of its statement's answer from the others.
func (c *call) apart(s Statement) Statement {
	s.Otherwise = nil // until it goes alone
	if read := s.Read; read != nil {
		s.Read = func(rows pgx.Rows) error {
			if c.read == nil {
				c.read = read(rows)
			}
			return nil
		}
	}
	return s
}
