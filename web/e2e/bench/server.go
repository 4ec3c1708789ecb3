package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const slug = "sample"

// server is a running `laurel serve`, with the Postgres that it manages.
type server struct {
	binary, dir, url string
	process          *exec.Cmd
	exited           chan struct{}
	startedIn        time.Duration
}

// with runs work against the installation of a name, which is made if need be.
func (b *bench) with(ctx context.Context, name string, flags []string, work func(*server) error) error {
	s := &server{binary: b.binary, dir: filepath.Join(b.dir, name), exited: make(chan struct{})}
	if err := s.launch(ctx, flags); err != nil {
		return err
	}
	defer func() {
		_ = s.process.Process.Signal(os.Interrupt) // it may have ended already
		<-s.exited
	}()
	if err := s.awaitReady(ctx); err != nil {
		return err
	}
	if err := work(s); err != nil {
		return err
	}
	peak, err := memoryMiB(s.process.Process.Pid, "VmHWM")
	b.peakMiB = max(b.peakMiB, peak)
	return err
}

// withNew is with for an installation that holds only an organisation, and is removed afterwards.
func (b *bench) withNew(ctx context.Context, flags []string, work func(*server, *client) error) error {
	defer os.RemoveAll(filepath.Join(b.dir, "new"))
	return b.with(ctx, "new", flags, func(s *server) error {
		admin, err := s.found(ctx)
		if err != nil {
			return err
		}
		return work(s, admin)
	})
}

func (s *server) launch(ctx context.Context, flags []string) error {
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	s.url = "http://" + free.Addr().String()
	if err := errors.Join(free.Close(), os.MkdirAll(s.dir, 0o755)); err != nil {
		return err
	}
	log, err := os.Create(s.dir + ".log")
	if err != nil {
		return err
	}
	defer log.Close()
	s.process = s.command(ctx, append([]string{"serve", "--listen", free.Addr().String()}, flags...)...)
	s.process.Stderr = log
	if err := s.process.Start(); err != nil {
		return err
	}
	go func() {
		_ = s.process.Wait() // its log says why it ended
		close(s.exited)
	}()
	return nil
}

func (s *server) awaitReady(ctx context.Context) error {
	for start := time.Now(); ; {
		if _, err := s.visitor().get(ctx, "/readyz"); err == nil {
			s.startedIn = time.Since(start)
			return nil
		}
		select {
		case <-s.exited:
			log, _ := os.ReadFile(s.dir + ".log")
			return fmt.Errorf("the server stopped: %s", log)
		case <-time.After(5 * time.Millisecond):
		}
	}
}

// command leaves out the caller's own settings, which could name a real database or mail server.
func (s *server) command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, s.binary, append(args, "--data-dir", s.dir)...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool { return strings.HasPrefix(setting, "LAUREL_") })
	cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Signal(os.Interrupt) }, time.Minute
	return cmd
}

// cli runs an administrative command, and returns what it printed.
func (s *server) cli(ctx context.Context, line string) (string, error) {
	out, err := s.command(ctx, strings.Fields(line)...).Output()
	if failed, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("laurel %s: %s", line, failed.Stderr)
	}
	return strings.TrimSpace(string(out)), err
}
