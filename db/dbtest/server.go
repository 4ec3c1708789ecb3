package dbtest

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/gofrs/flock"

	"github.com/laurel-portal/laurel/db/local"
)

// Variable names a Postgres on which tests may create databases. `make test` sets it.
const Variable = "LAUREL_TEST_DATABASE_URL"

const (
	serverPrefix = "laurel-testdb-"
	inUseLock    = "in-use.lock"
)

var (
	inMain     bool
	stopServer = func() {}
	// serverURL starts a Postgres only once a test asks for one.
	serverURL = sync.OnceValues(func() (string, error) {
		if url := os.Getenv(Variable); url != "" {
			return url, nil
		}
		if !inMain {
			return "", fmt.Errorf("call dbtest.Main from TestMain, or set %s", Variable)
		}
		url, stop, err := StartServer(context.Background())
		if err == nil {
			stopServer = stop
		}
		return url, err
	})
)

// Main runs a package's tests, on a Postgres of their own unless Variable names one. Call it from TestMain.
func Main(m *testing.M) {
	inMain = true
	defer stopServer()
	m.Run()
}

// StartServer starts a throwaway Postgres. Calling stop also removes its files.
func StartServer(ctx context.Context) (url string, stop func(), err error) {
	dir, err := tempDir(fastDisk(), serverPrefix)
	if err != nil {
		return "", nil, err
	}
	sweep(filepath.Dir(dir))
	inUse := flock.New(filepath.Join(dir, inUseLock))
	remove := func() {
		inUse.Unlock()
		os.RemoveAll(dir)
	}
	if err := inUse.Lock(); err != nil {
		remove()
		return "", nil, err
	}
	server, err := local.Start(ctx, dir, local.Options{Serve: true, Throwaway: true})
	if err != nil {
		remove()
		return "", nil, err
	}
	return server.URL(), func() {
		_ = server.Stop() // its files go anyway
		remove()
	}, nil
}

// sweep removes the files of servers whose tests panicked or were killed.
func sweep(parent string) {
	locks, _ := filepath.Glob(filepath.Join(parent, serverPrefix+"*", inUseLock))
	for _, path := range locks {
		if info, err := os.Stat(path); err != nil || time.Since(info.ModTime()) < time.Minute {
			continue // its maker may not have locked it yet
		}
		lock := flock.New(path)
		if abandoned, _ := lock.TryLock(); abandoned {
			lock.Unlock()
			os.RemoveAll(filepath.Dir(path))
		}
	}
}

// DataDir returns an empty data directory, removed after the test. Under root,
// the managed Postgres cannot enter the folders above t.TempDir.
func DataDir(t testing.TB) string {
	t.Helper()
	dir, err := tempDir("", "laurel-test-")
	check(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	return dir
}

func tempDir(parent, prefix string) (string, error) {
	if parent == "" && os.Geteuid() == 0 {
		parent = "/tmp" // root's TMPDIR may be private
	}
	return os.MkdirTemp(parent, prefix)
}
