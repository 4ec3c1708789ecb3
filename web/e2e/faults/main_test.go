//go:build linux

package faults

import (
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/db/dbtest"
)

const (
	// patience bounds every wait. The longest is a minute, for a client that has stopped reading.
	patience = 5 * time.Minute
	pause    = 50 * time.Millisecond
)

var buildDir string

func TestMain(m *testing.M) {
	flag.Parse()
	// These tests mostly wait, and their waits must overlap.
	if err := flag.Set("test.parallel", "32"); err != nil {
		panic(err)
	}
	defer func() { os.RemoveAll(buildDir) }()
	dbtest.Main(m)
}

func underRace() bool {
	info, _ := debug.ReadBuildInfo()
	return slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// binary is built as the tests were, which reuses what is compiled and lets the race detector watch the servers too.
var binary = sync.OnceValues(func() (path string, err error) {
	buildDir, err = os.MkdirTemp("", "laurel-faults-")
	if err != nil {
		return "", err
	}
	path = filepath.Join(buildDir, "laurel")
	build := exec.Command("go", "build", "-race="+strconv.FormatBool(underRace()), "-buildvcs=false", "-ldflags=-s -w", "-o", path, "../../../cmd/laurel")
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, output)
	}
	return path, nil
})

func dice(t *testing.T) *rand.Rand {
	seed, err := strconv.ParseUint(cmp.Or(os.Getenv("LAUREL_FAULT_SEED"), "1"), 10, 64)
	require.NoError(t, err)
	return rand.New(rand.NewPCG(seed, 0))
}

// await polls for what another process does, since it can give no signal.
func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); {
		waited := time.Since(start)
		require.False(t, t.Failed(), "gave up waiting for %s", what)
		require.Less(t, waited, patience, "gave up waiting for %s", what)
		time.Sleep(min(waited/10+time.Millisecond, time.Second))
	}
}

func address(group string, n int) string { return fmt.Sprintf("%s%d@example.org", group, n) }
