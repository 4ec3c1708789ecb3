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
	// ownerPatience is the wait for another owner to start, or to finish its command.
	ownerPatience = time.Minute
	// servePatience is the wait for an earlier server to leave, and a server's wait for its guests.
	servePatience = 3 * time.Second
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
		err = cmp.Or(os.MkdirAll(filepath.Dir(dataDir), 0o755), os.MkdirAll(dataDir, 0o700))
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

func (s *Server) acquire(ctx context.Context) error {
	if s.cluster.Serve {
		err := poll(ctx, servePatience, s.serving.TryLock)
		if errors.Is(err, errPatience) {
			return fmt.Errorf("another Laurel server is using %s: stop it, or choose another --data-dir", s.cluster.dataDir)
		} else if err != nil {
			return err
		}
	}
	err := poll(ctx, ownerPatience, func() (bool, error) {
		if owned, err := s.owner.TryLock(); err != nil {
			return false, fmt.Errorf("cannot use the data directory: %w", err)
		} else if owned {
			return true, s.own(ctx)
		}
		return !s.cluster.Serve && s.join(ctx), nil
	})
	if errors.Is(err, errPatience) {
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
	if port, err := strconv.Atoi(string(text)); err == nil && c.readPassword() == nil && c.answers(ctx, port) {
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
		if s.cluster.Serve {
			poll(context.Background(), servePatience, s.guests.TryLock)
		} else {
			s.guests.Lock()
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

var errPatience = errors.New("it took too long")

// poll calls try until it is done or fails.
func poll(ctx context.Context, patience time.Duration, try func() (bool, error)) error {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); {
		if done, err := try(); done || err != nil {
			return err
		}
		select {
		case <-time.After(pollInterval):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return errPatience
}
