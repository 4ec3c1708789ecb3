package db

import (
	"context"
	"runtime"
	"slices"
	"sync"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// mostShared bounds the callers in one round trip.
const mostShared = 32

// impatient keeps one caller's wait for a lock from holding up the others.
var impatient = Statement{SQL: "SELECT set_config('lock_timeout', '10ms', true)"}

// lane lets callers who come while it is busy share its next round trip and commit. Nobody waits for company,
// and nobody is answered before the commit. If anything in a shared trip fails, all of it is undone and each caller goes alone.
type lane struct {
	pool *pgxpool.Pool

	mu      sync.Mutex
	waiting []*call
	running int
}

type call struct {
	statements []Statement
	err        error     // of its own Read
	shared     chan bool // whether the shared trip committed
}

func (l *lane) run(ctx context.Context, statements []Statement) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	c := &call{statements: statements, shared: make(chan bool, 1)}
	l.mu.Lock()
	if l.waiting = append(l.waiting, c); l.running < max(runtime.GOMAXPROCS(0)/2, 1) {
		l.running++
		go l.drain()
	}
	l.mu.Unlock()
	if <-c.shared {
		return c.err
	}
	return l.pool.SendBatch(ctx, batch(statements)).Close()
}

func (l *lane) drain() {
	for calls := l.next(); len(calls) > 0; calls = l.next() {
		all := []Statement{impatient}
		for _, c := range calls {
			for _, s := range c.statements {
				all = append(all, c.apart(s))
			}
		}
		err := l.pool.SendBatch(context.Background(), batch(all)).Close()
		for _, c := range calls {
			c.shared <- err == nil
		}
	}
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

// apart keeps what a caller's Read makes of its rows from the others.
func (c *call) apart(s Statement) Statement {
	if read := s.Read; read != nil {
		s.Read = func(rows pgx.Rows) error {
			if c.err == nil {
				c.err = read(rows)
			}
			return nil
		}
	}
	return s
}
