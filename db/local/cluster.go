package local

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const superuser = "laurel"

// cluster is Postgres's files, and the means to run programs on them.
type cluster struct {
	Options
	dataDir  string
	binDir   string
	account  *account // nil unless we are root
	password string
}

func (c *cluster) dir() string                  { return filepath.Join(c.dataDir, "postgres") }
func (c *cluster) file(extension string) string { return c.dir() + "." + extension }

func (c *cluster) url(port int) string {
	return fmt.Sprintf("postgres://%s:%s@127.0.0.1:%d/postgres?sslmode=disable", superuser, c.password, port)
}

// answers reports whether this cluster, known by its password, takes connections on port.
func (c *cluster) answers(ctx context.Context, port int) bool { return c.connect(ctx, port) == nil }

func (c *cluster) connect(ctx context.Context, port int) error {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	conn, err := pgconn.Connect(ctx, c.url(port))
	if err != nil {
		return err
	}
	return conn.Close(ctx)
}

func (c *cluster) readPassword() error {
	text, err := os.ReadFile(c.file("password"))
	if err != nil {
		return fmt.Errorf("cannot read the password of the managed Postgres: %w", err)
	}
	c.password = strings.TrimSpace(string(text))
	return nil
}

func (c *cluster) command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, filepath.Join(c.binDir, program), args...)
	// Laurel's own settings hold secrets, and PG* variables would redirect the program.
	for _, variable := range os.Environ() {
		if !strings.HasPrefix(variable, "LAUREL_") && !strings.HasPrefix(variable, "PG") {
			cmd.Env = append(cmd.Env, variable)
		}
	}
	cmd.Env = append(cmd.Env, "LC_ALL=C")
	detach(cmd, c.account)
	return cmd
}

// prepare finds the account and the binaries, and makes the cluster if there is none.
func (c *cluster) prepare(ctx context.Context) (err error) {
	c.account, err = findAccount(c.dir())
	if err != nil {
		return err
	}
	if err := c.account.admit(c.dataDir); err != nil {
		return err
	}
	text, err := os.ReadFile(filepath.Join(c.dir(), "PG_VERSION"))
	if errors.Is(err, fs.ErrNotExist) {
		c.binDir, err = c.findBinaries(ctx, anyVersion)
		if err != nil {
			return err
		}
		return c.create(ctx)
	}
	if err != nil {
		return fmt.Errorf("cannot read the managed Postgres, which may belong to another user: %w", err)
	}
	major, err := strconv.Atoi(strings.TrimSpace(string(text)))
	if err != nil {
		return fmt.Errorf("the file PG_VERSION in %s is damaged", c.dir())
	}
	c.binDir, err = c.findBinaries(ctx, major)
	if err != nil {
		return err
	}
	if err := c.account.adopt(c.dir()); err != nil {
		return err
	}
	return c.readPassword()
}

// create builds the cluster aside and renames it into place, so that a kill leaves no half of one.
func (c *cluster) create(ctx context.Context) error {
	if entries, _ := os.ReadDir(c.dir()); len(entries) > 0 {
		return fmt.Errorf("%s is not a Postgres cluster: restore it, or move it away to start afresh", c.dir())
	}
	c.Log.Info("creating the database", "dir", c.dir())
	leftovers, _ := filepath.Glob(c.file("new-*"))
	for _, dir := range leftovers {
		os.RemoveAll(dir)
	}
	staging, err := os.MkdirTemp(c.dataDir, "postgres.new-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(staging)

	c.password = rand.Text()
	passwordCopy, fresh := filepath.Join(staging, "password"), filepath.Join(staging, "cluster")
	if err := errors.Join(writeSynced(c.file("password"), c.password), writeSynced(passwordCopy, c.password)); err != nil {
		return err
	}
	if err := c.account.adopt(staging); err != nil {
		return err
	}
	args := []string{"--pgdata", fresh, "--username", superuser, "--pwfile", passwordCopy, "--encoding=UTF8", "--locale", locale()}
	if c.Throwaway {
		// SCRAM is slow on purpose, and tests connect thousands of times.
		args = append(args, "--auth=md5", "--no-sync")
	} else {
		args = append(args, "--auth=scram-sha-256", "--data-checksums")
	}
	if output, err := c.command(ctx, "initdb", args...).CombinedOutput(); err != nil {
		return fmt.Errorf("cannot create the managed Postgres (%w): %s", err, complaint(string(output)))
	}
	os.Remove(c.dir())
	if err := os.Rename(fresh, c.dir()); err != nil {
		return err
	}
	if dir, err := os.Open(c.dataDir); err == nil {
		_ = dir.Sync() // not every system can
		dir.Close()
	}
	return nil
}

// locale knows the letters of every script, which pg_trgm needs.
func locale() string {
	switch runtime.GOOS {
	case "darwin":
		return "en_US.UTF-8"
	case "windows":
		return "en-US"
	}
	return "C.UTF-8"
}

func writeSynced(path, text string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(file, text)
	return errors.Join(err, file.Sync(), file.Close())
}

// complaint picks from a program's output the line that says what went wrong.
func complaint(output string) string {
	lines := strings.Split(strings.TrimSpace(output), "\n")
	for _, line := range lines {
		for _, mark := range []string{"FATAL:", "PANIC:", "error:"} {
			if _, reason, found := strings.Cut(line, mark); found {
				return strings.TrimSpace(reason)
			}
		}
	}
	return strings.TrimSpace(lines[len(lines)-1])
}
