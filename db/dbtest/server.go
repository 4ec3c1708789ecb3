package dbtest

import (
	"context"
	"fmt"
	"os"
	"sync"
	"testing"

	"github.com/laurel-portal/laurel/db/local"
)

// Variable names a Postgres on which tests may create databases. `make test` sets it.
const Variable = "LAUREL_TEST_DATABASE_URL"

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
	code := m.Run()
	stopServer()
	os.Exit(code)
}

// StartServer starts a throwaway Postgres. Calling stop also removes its files.
func StartServer(ctx context.Context) (url string, stop func(), err error) {
	dir, err := tempDir(fastDisk())
	if err != nil {
		return "", nil, err
	}
	server, err := local.Start(ctx, dir, local.Options{Serve: true, Throwaway: true})
	if err != nil {
		os.RemoveAll(dir)
		return "", nil, err
	}
	return server.URL(), func() {
		server.Stop()
		os.RemoveAll(dir)
	}, nil
}

// DataDir returns an empty data directory, removed after the test. Under root,
// the managed Postgres cannot enter the folders above t.TempDir.
func DataDir(t testing.TB) string {
	t.Helper()
	dir, err := tempDir("")
	check(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	return dir
}

func tempDir(parent string) (string, error) {
	if parent == "" && os.Geteuid() == 0 {
		parent = "/tmp" // root's TMPDIR may be private
	}
	return os.MkdirTemp(parent, "laurel-test-")
}
