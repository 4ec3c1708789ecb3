package db

import (
	"context"
	"errors"
	"math"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	// silence is how long a connection waits for an answer before the server is probed.
	silence = 2 * time.Second
	// The server hangs if so many probes in a row, each given probeTime, bring no sign of life.
	probes    = 2
	probeTime = 4 * time.Second
)

var errHung = errors.New("the database has stopped answering")

// watch tells a server that hangs from a statement that is merely long, which no deadline could. While a connection
// waits and no other hears anything, it probes on a new one. If that is not answered either, it closes every
// connection and refuses new ones until a probe is, so that callers fail as they would if the server were down.
type watch struct {
	direct *pgconn.Config // for probes
	ctx    context.Context
	stop   context.CancelFunc

	born    time.Time
	heard   atomic.Int64 // when any connection last did, as the time since born
	hung    atomic.Bool
	probing sync.Mutex
	conns   sync.Map // of *watchedConn
}

// watchOver makes every connection of config a watched one.
func watchOver(config *pgconn.Config) *watch {
	w := &watch{direct: config.Copy(), born: time.Now()}
	w.ctx, w.stop = context.WithCancel(context.Background())
	config.DialFunc = w.dial
	return w
}

func (w *watch) dial(ctx context.Context, network, address string) (net.Conn, error) {
	if w.hung.Load() {
		return nil, &net.OpError{Op: "dial", Net: network, Err: errHung}
	}
	defer time.AfterFunc(silence, w.check).Stop()
	conn, err := w.direct.DialFunc(ctx, network, address)
	if err != nil {
		return nil, err
	}
	c := &watchedConn{Conn: conn, watch: w}
	c.timer = time.AfterFunc(math.MaxInt64, c.overdue)
	w.conns.Store(c, nil)
	return c, nil
}

// check returns once the server has shown a sign of life, or at once if another check is waiting for that.
func (w *watch) check() {
	if !w.probing.TryLock() {
		return
	}
	defer w.probing.Unlock()
	defer w.hung.Store(false)
	quietFrom := int64(time.Since(w.born) - silence)
	for failed := 0; w.heard.Load() <= quietFrom && w.ctx.Err() == nil; failed++ {
		if failed >= probes {
			w.closeAll()
		}
		if w.probe() {
			return
		}
	}
}

// probe reports whether the server answers, if only to refuse. A failure always takes probeTime.
func (w *watch) probe() bool {
	ctx, cancel := context.WithTimeout(w.ctx, probeTime)
	defer cancel()
	conn, err := pgconn.ConnectConfig(ctx, w.direct)
	if err == nil {
		defer conn.Close(ctx)
		err = conn.Ping(ctx) // a pooler accepts connections without the server
	}
	_, refused := errors.AsType[*pgconn.PgError](err)
	if err == nil || refused {
		return true
	}
	<-ctx.Done()
	return false
}

func (w *watch) closeAll() {
	w.hung.Store(true)
	for c := range w.conns.Range {
		_ = c.(*watchedConn).Close() // the server is not listening
	}
}

// watchedConn notes when it has written and heard nothing since.
type watchedConn struct {
	net.Conn
	watch   *watch
	timer   *time.Timer
	waiting atomic.Bool
}

func (c *watchedConn) Write(p []byte) (int, error) {
	if !c.waiting.Swap(true) {
		c.timer.Reset(silence)
	}
	n, err := c.Conn.Write(p)
	return n, c.explain("write", err)
}

func (c *watchedConn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	if n > 0 {
		c.timer.Stop()
		c.waiting.Store(false)
		c.watch.heard.Store(int64(time.Since(c.watch.born)))
	}
	return n, c.explain("read", err)
}

func (c *watchedConn) Close() error {
	c.waiting.Store(false)
	c.timer.Stop()
	c.watch.conns.Delete(c)
	return c.Conn.Close()
}

func (c *watchedConn) overdue() {
	c.watch.check()
	if c.waiting.Load() {
		c.timer.Reset(silence)
	}
}

func (c *watchedConn) explain(op string, err error) error {
	if errors.Is(err, net.ErrClosed) && c.watch.hung.Load() {
		return &net.OpError{Op: op, Net: c.LocalAddr().Network(), Err: errHung}
	}
	return err
}
