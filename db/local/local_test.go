//go:build unix

package local_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/dbtest"
	"github.com/laurel-portal/laurel/db/local"
)

const ownerVariable = "LAUREL_TEST_OWN_DIR"

// TestMain doubles as an owner process, for tests to kill.
func TestMain(m *testing.M) {
	if dir := os.Getenv(ownerVariable); dir != "" {
		server, err := local.Start(context.Background(), dir, local.Options{Serve: true})
		if err != nil {
			panic(err)
		}
		fmt.Println(server.URL())
		_, _ = io.Copy(io.Discard, os.Stdin)
		return
	}
	m.Run()
}

func start(t testing.TB, dir string, options local.Options) *local.Server {
	t.Helper()
	server, err := local.Start(t.Context(), dir, options)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, server.Stop()) })
	return server
}

func ask(url, query string) (answer string, err error) {
	d, err := db.Open(context.Background(), url)
	if err != nil {
		return "", err
	}
	err = d.QueryRow(query).Scan(&answer)
	return answer, errors.Join(err, d.Close())
}

func expect(t *testing.T, url, query, want string) {
	t.Helper()
	answer, err := ask(url, query)
	require.NoError(t, err)
	require.Equal(t, want, answer)
}

func eventually(t *testing.T, condition func() bool) {
	t.Helper()
	require.Eventually(t, condition, time.Minute, 10*time.Millisecond)
}

// One cluster serves all the steps, since making one takes seconds.
func TestCommandsAndServersShareADataDirectory(t *testing.T) {
	t.Parallel()
	dir := dbtest.DataDir(t)
	pidFile := filepath.Join(dir, "postgres", "postmaster.pid")
	commands := func(t *testing.T) {
		var group errgroup.Group
		for range 4 {
			group.Go(func() error {
				server, err := local.Start(t.Context(), dir, local.Options{})
				if err != nil {
					return err
				}
				defer func() { assert.NoError(t, server.Stop()) }()
				_, err = ask(server.URL(), "SELECT pg_sleep(0.05)::text")
				return err
			})
		}
		require.NoError(t, group.Wait())
	}

	t.Run("commands alone start it and the last stops it", func(t *testing.T) {
		commands(t)
		require.NoFileExists(t, pidFile)
	})
	t.Run("a server waits for a command, takes guests and refuses a second server", func(t *testing.T) {
		command := start(t, dir, local.Options{})
		time.AfterFunc(100*time.Millisecond, func() { assert.NoError(t, command.Stop()) })
		server := start(t, dir, local.Options{Serve: true})
		commands(t)
		_, err := local.Start(t.Context(), dir, local.Options{Serve: true})
		require.ErrorContains(t, err, "another Laurel server")
		expect(t, server.URL(), "SELECT current_setting('fsync') || lower(' Ж')", "on ж")
	})
	t.Run("other users can read nothing", func(t *testing.T) {
		paths, _ := filepath.Glob(filepath.Join(dir, "*"))
		for _, path := range append(paths, dir) {
			info, err := os.Stat(path)
			require.NoError(t, err)
			if !strings.HasPrefix(info.Name(), "postgres-") { // fetched programs
				require.Zero(t, info.Mode().Perm()&0o066, path)
			}
		}
	})
	t.Run("it comes back on the same port after it stops", func(t *testing.T) {
		server := start(t, dir, local.Options{Serve: true})
		d, err := db.Open(t.Context(), server.URL())
		require.NoError(t, err)
		defer func() { assert.NoError(t, d.Close()) }()
		text, err := os.ReadFile(pidFile)
		require.NoError(t, err)
		pid, err := strconv.Atoi(strings.Fields(string(text))[0])
		require.NoError(t, err)
		require.NoError(t, syscall.Kill(pid, syscall.SIGKILL))
		eventually(t, func() bool { _, err = d.Exec("SELECT 1"); return err != nil })
		require.True(t, db.IsUnavailable(err), err)
		eventually(t, func() bool { _, err = d.Exec("SELECT 1"); return err == nil })
	})
	t.Run("it ends with a killed owner", func(t *testing.T) {
		_, kill := startOwner(t, dir)
		kill()
		eventually(t, func() bool { _, err := os.Stat(pidFile); return os.IsNotExist(err) })
	})
	t.Run("it starts straight after a kill with nothing lost", func(t *testing.T) {
		url, kill := startOwner(t, dir)
		expect(t, url, "SELECT lo_from_bytea(7, 'kept')::text", "7")
		kill()
		expect(t, start(t, dir, local.Options{Serve: true}).URL(), "SELECT encode(lo_get(7), 'escape')", "kept")
	})
}

func startOwner(t *testing.T, dir string) (url string, kill func()) {
	owner := exec.CommandContext(t.Context(), os.Args[0])
	owner.Env, owner.Stderr = append(os.Environ(), ownerVariable+"="+dir), os.Stderr
	_, err := owner.StdinPipe()
	require.NoError(t, err)
	output, err := owner.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, owner.Start())
	url, err = bufio.NewReader(output).ReadString('\n')
	require.NoError(t, err)
	return strings.TrimSpace(url), func() {
		require.NoError(t, owner.Process.Kill())
		require.Error(t, owner.Wait(), "it was killed")
	}
}

func TestAPrivateFolderAboveTheDataIsNamed(t *testing.T) {
	t.Parallel()
	if os.Geteuid() != 0 {
		t.Skip("only root runs Postgres as another user")
	}
	private := dbtest.DataDir(t)
	_, err := local.Start(t.Context(), filepath.Join(private, "data"), local.Options{})
	require.ErrorContains(t, err, "may not enter "+private+":")
}

func TestDataThatCannotBeUsedIsLeftAlone(t *testing.T) {
	t.Parallel()
	for file, want := range map[string]string{"PG_VERSION": "needs Postgres 99", "notes.txt": "is not a Postgres cluster"} {
		dir := dbtest.DataDir(t)
		path := filepath.Join(dir, "postgres", file)
		require.NoError(t, os.Mkdir(filepath.Dir(path), 0o700))
		require.NoError(t, os.WriteFile(path, []byte("99\n"), 0o600))
		_, err := local.Start(t.Context(), dir, local.Options{})
		require.ErrorContains(t, err, want)
		require.FileExists(t, path)
	}
}

func BenchmarkWarmStart(b *testing.B) {
	dir := dbtest.DataDir(b)
	require.NoError(b, start(b, dir, local.Options{}).Stop())
	for b.Loop() {
		server := start(b, dir, local.Options{Serve: true})
		b.StopTimer()
		require.NoError(b, server.Stop())
		b.StartTimer()
	}
}
