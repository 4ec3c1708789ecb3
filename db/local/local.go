// Package local runs a real Postgres in the data directory, for installations that name no other.
//
// One process at a time owns the server, which ends with it. Others join as guests. In the data directory:
//
//	postgres/            the cluster
//	postgres.password    its random password
//	postgres.port        present while it takes guests
//	postgres.log         what it printed
//	postgres.*.lock      held by the owner, by the one `laurel serve`, and (shared) by guests
package local

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

const (
	pollInterval = 10 * time.Millisecond
	// ownerTimeout is the wait for another owner to start, or to finish its command.
	ownerTimeout = time.Minute
	// serveTimeout is the wait for an earlier server to leave, and a server's wait for its guests.
	serveTimeout = 3 * time.Second
)

// Options say how the caller will use Postgres. The zero value suits an administrative command.
type Options struct {
	// Serve makes the caller the owner, as a long-running process must be. It waits for commands to finish.
	Serve bool
	// Throwaway gives up durability for speed, for tests.
	Throwaway bool
	// Log, if set, hears of slow first steps and of restarts.
	Log *slog.Logger
}

// Server is one process's hold on the managed Postgres.
type Server struct {
	cluster                cluster
	url                    string
	process                *supervisor // nil for a guest
	owner, serving, guests *flock.Flock
	stop                   sync.Once
}

// Start returns once Postgres takes connections, making the data directory and the cluster if need be.
// The context bounds only the start.
func Start(ctx context.Context, dataDir string, options Options) (*Server, error) {
	dataDir, err := filepath.Abs(dataDir)
	if err == nil {
		err = makeDataDir(dataDir)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot make the data directory: %w", err)
	}
	options.Log = cmp.Or(options.Log, slog.New(slog.DiscardHandler))
	c := cluster{dataDir: dataDir, Options: options}
	s := &Server{
		cluster: c,
		owner:   flock.New(c.file("owner.lock")),
		serving: flock.New(c.file("serve.lock")),
		guests:  flock.New(c.file("guests.lock")),
	}
	if err := s.acquire(ctx); err != nil {
		s.unlock()
		return nil, err
	}
	return s, nil
}

// makeDataDir keeps the folder private, and leaves those above it open for Postgres's own account to pass through.
func makeDataDir(dir string) error {
	if err := os.MkdirAll(filepath.Dir(dir), 0o755); err != nil {
		return err
	}
	return os.MkdirAll(dir, 0o700)
}

func (s *Server) acquire(ctx context.Context) error {
	if s.cluster.Serve {
		err := poll(ctx, serveTimeout, s.serving.TryLock)
		if errors.Is(err, errTimedOut) {
			return fmt.Errorf("another Laurel server is using %s: stop it, or choose another --data-dir", s.cluster.dataDir)
		}
		if err != nil {
			return err
		}
	}
	err := poll(ctx, ownerTimeout, func() (bool, error) {
		owned, err := s.owner.TryLock()
		if err != nil {
			return false, fmt.Errorf("cannot use the data directory: %w", err)
		}
		if owned {
			return true, s.own(ctx)
		}
		return !s.cluster.Serve && s.join(ctx), nil
	})
	if errors.Is(err, errTimedOut) {
		return fmt.Errorf("another Laurel command is holding the database in %s: try again when it has finished", s.cluster.dataDir)
	}
	return err
}

func (s *Server) own(ctx context.Context) (err error) {
	c := &s.cluster
	os.Remove(c.file("port")) // left by an owner that was killed
	// Made now, since the lock would be closed to us if a guest running as root made it.
	if file, err := os.OpenFile(s.guests.Path(), os.O_CREATE, 0o600); err == nil {
		file.Close()
	}
	if err := c.prepare(ctx); err != nil {
		return err
	}
	s.process, err = supervise(ctx, c)
	if err != nil {
		return err
	}
	s.url = c.url(s.process.port)
	if err := os.WriteFile(c.file("port"), []byte(strconv.Itoa(s.process.port)), 0o600); err != nil {
		return errors.Join(err, s.process.stop())
	}
	return nil
}

// join takes the guests' lock before it looks, so that an owner cannot stop in between.
func (s *Server) join(ctx context.Context) bool {
	if locked, _ := s.guests.TryRLock(); !locked {
		return false
	}
	c := &s.cluster
	text, _ := os.ReadFile(c.file("port"))
	port, err := strconv.Atoi(string(text))
	if err == nil && c.readPassword() == nil && c.answers(ctx, port) {
		s.url = c.url(port)
		return true
	}
	s.guests.Unlock()
	return false
}

// URL is the address to connect to, password included.
func (s *Server) URL() string { return s.url }

// Stop lets go of Postgres. Its owner shuts it down, after waiting for guests: briefly if it is a server.
func (s *Server) Stop() (err error) {
	s.stop.Do(func() {
		defer s.unlock()
		if s.process == nil {
			return
		}
		os.Remove(s.cluster.file("port"))
		// Postgres must stop whether or not the wait for guests succeeds.
		if s.cluster.Serve {
			_ = poll(context.Background(), serveTimeout, s.guests.TryLock)
		} else {
			_ = s.guests.Lock()
		}
		err = s.process.stop()
	})
	return err
}

func (s *Server) unlock() {
	s.guests.Unlock()
	s.owner.Unlock()
	s.serving.Unlock()
}

var errTimedOut = errors.New("it took too long")

// poll calls try until it is done or fails.
func poll(ctx context.Context, timeout time.Duration, try func() (bool, error)) error {
	for deadline := time.Now().Add(timeout); time.Now().Before(deadline); {
		done, err := try()
		if err != nil {
			return err
		}
		if done {
			return nil
		}
		select {
		case <-time.After(pollInterval):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return errTimedOut
}
