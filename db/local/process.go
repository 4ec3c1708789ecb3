package local

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	recoveryTimeout    = 10 * time.Minute // replaying the log after a power cut
	predecessorTimeout = time.Minute      // the last owner's Postgres writing its final checkpoint
	maxLogSize         = 4 << 20
	invalidPassword    = "28P01"
)

var settings = []string{
	"listen_addresses=127.0.0.1", "unix_socket_directories=",
	"work_mem=16MB", "maintenance_work_mem=128MB",
	"random_page_cost=1.1", "max_wal_size=1GB", "wal_level=minimal", "max_wal_senders=0",
	// Exact totals rely on index-only scans, and those on a fresh visibility map.
	"autovacuum_vacuum_scale_factor=0.05", "autovacuum_vacuum_insert_scale_factor=0.05", "autovacuum_analyze_scale_factor=0.05",
	// Starting a helper process costs more than it saves on an index of a million entries.
	"min_parallel_index_scan_size=512MB",
	// Statements and error details hold people's data.
	"log_min_error_statement=panic", "log_error_verbosity=terse", "log_min_messages=log", "log_checkpoints=off", "lc_messages=C",
}

var throwawaySettings = []string{
	"fsync=off", "synchronous_commit=off", "full_page_writes=off", "autovacuum=off",
	"max_connections=500", "shared_buffers=64MB", "max_wal_size=256MB", "wal_init_zero=off", "deadlock_timeout=100ms",
}

// process is one run of the postgres program.
type process struct {
	*os.Process
	exited chan struct{}
}

// supervisor keeps Postgres running on one port.
type supervisor struct {
	port   int
	cancel context.CancelFunc
	result chan error
}

func supervise(ctx context.Context, c *cluster) (*supervisor, error) {
	c.stopOrphan(ctx)
	s := &supervisor{result: make(chan error, 1)}
	var running *process
	var failure error
	err := poll(ctx, predecessorTimeout, func() (_ bool, err error) {
		s.port, err = freePort()
		if err != nil {
			return false, err
		}
		running, failure = c.launch(ctx, s.port)
		if failure != nil && isTransient(failure) {
			return false, nil
		}
		return true, failure
	})
	if err != nil {
		if errors.Is(err, errTimedOut) {
			err = failure
		}
		return nil, err
	}
	ctx, s.cancel = context.WithCancel(context.WithoutCancel(ctx))
	go func() { s.result <- s.watch(ctx, c, running) }()
	return s, nil
}

// isTransient reports a failure to start that waiting or another port will cure.
func isTransient(err error) bool {
	text := err.Error()
	return strings.Contains(text, `"postmaster.pid" already exists`) || strings.Contains(text, "is still in use") ||
		strings.Contains(text, "could not create any TCP/IP sockets")
}

func (s *supervisor) watch(ctx context.Context, c *cluster, running *process) error {
	for {
		select {
		case <-ctx.Done():
			return c.shutDown(running)
		case <-running.exited:
		}
		c.Log.Error("the managed Postgres stopped; starting it again", "log", c.file("log"))
		for running = nil; running == nil; {
			select {
			case <-ctx.Done():
				return nil
			case <-time.After(time.Second):
			}
			var err error
			running, err = c.launch(ctx, s.port)
			if err != nil && ctx.Err() == nil {
				c.Log.Error("the managed Postgres is still down", "error", err)
			}
		}
	}
}

func (s *supervisor) stop() error {
	s.cancel()
	return <-s.result
}

// launch starts postgres and waits until it takes connections.
func (c *cluster) launch(ctx context.Context, port int) (*process, error) {
	log, logged, err := c.openLog()
	if err != nil {
		return nil, err
	}
	defer log.Close()
	p, err := c.spawn(port, log)
	if err != nil {
		return nil, fmt.Errorf("cannot start the managed Postgres: %w", err)
	}
	err = poll(ctx, recoveryTimeout, func() (bool, error) {
		select {
		case <-p.exited:
			output, _ := os.ReadFile(c.file("log"))
			return false, errors.New(complaint(string(output[min(logged, len(output)):])))
		default:
		}
		if state := c.readPIDFile(); state.port != port || !state.ready {
			return false, nil
		}
		err := c.connect(ctx, port)
		if refusal, ok := errors.AsType[*pgconn.PgError](err); ok && refusal.Code == invalidPassword {
			return false, fmt.Errorf("it refuses the password in %s", c.file("password"))
		}
		return err == nil, nil
	})
	if err != nil {
		_ = c.shutDown(p) // why it did not start matters more
		return nil, fmt.Errorf("the managed Postgres did not start: %w (see %s)", err, c.file("log"))
	}
	return p, nil
}

func (c *cluster) spawn(port int, log *os.File) (*process, error) {
	args := []string{"-D", c.dir(), "-p", strconv.Itoa(port)}
	for _, setting := range slices.Concat(settings, memorySettings(machineMemory())) {
		args = append(args, "-c", setting)
	}
	if c.Throwaway {
		for _, setting := range throwawaySettings {
			args = append(args, "-c", setting)
		}
	}
	cmd := c.command(context.Background(), "postgres", args...)
	cmd.Stdout, cmd.Stderr = log, log
	started, exited := make(chan error), make(chan struct{})
	go func() {
		// Linux signals the child when the thread that started it ends, so this one must stay.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		defer close(exited)
		release, err := startTied(cmd)
		started <- err
		if err == nil {
			_ = cmd.Wait() // its log says why it ended
			release()
		}
	}()
	if err := <-started; err != nil {
		return nil, err
	}
	return &process{cmd.Process, exited}, nil
}

func (c *cluster) openLog() (log *os.File, size int, err error) {
	if info, err := os.Stat(c.file("log")); err == nil {
		size = int(info.Size())
		if size > maxLogSize && os.Rename(c.file("log"), c.file("log.old")) == nil {
			size = 0
		}
	}
	log, err = os.OpenFile(c.file("log"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	return log, size, err
}

// shutDown asks for a fast shutdown: sessions end, and everything is written out.
func (c *cluster) shutDown(p *process) error {
	if err := p.Signal(os.Interrupt); err != nil && !errors.Is(err, os.ErrProcessDone) {
		c.stopWithPgCtl(context.Background()) // Windows has no such signal
	}
	select {
	case <-p.exited:
		return nil
	case <-time.After(predecessorTimeout):
		_ = p.Kill() // it may have just ended
		return errors.New("the managed Postgres did not stop in time, and will recover at the next start")
	}
}

// stopOrphan ends a Postgres that outlived its owner. Its answer proves that the recorded process id is not stale.
func (c *cluster) stopOrphan(ctx context.Context) {
	if state := c.readPIDFile(); state.ready && c.answers(ctx, state.port) {
		c.stopWithPgCtl(ctx)
	}
}

// stopWithPgCtl leaves it to the caller to notice that Postgres is still there.
func (c *cluster) stopWithPgCtl(ctx context.Context) {
	_ = c.command(ctx, "pg_ctl", "stop", "-D", c.dir(), "-m", "fast").Run()
}

type pidFile struct {
	port  int
	ready bool
}

func (c *cluster) readPIDFile() pidFile {
	const portLine, statusLine = 3, 7
	text, _ := os.ReadFile(filepath.Join(c.dir(), "postmaster.pid"))
	lines := strings.Split(string(text), "\n")
	if len(lines) <= statusLine {
		return pidFile{}
	}
	port, _ := strconv.Atoi(strings.TrimSpace(lines[portLine]))
	return pidFile{port, strings.TrimSpace(lines[statusLine]) == "ready"}
}

func freePort() (int, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return 0, fmt.Errorf("cannot find a free port for the managed Postgres: %w", err)
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port, nil
}
