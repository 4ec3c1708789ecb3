//go:build linux

package faults

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/db/dbtest"
)

// freeze stops the managed Postgres and its children where they stand. Its port stays open, and nothing is refused.
func (p *process) freeze() (thaw func()) {
	first, _, _ := strings.Cut(string(apptest.Must(os.ReadFile(filepath.Join(p.dir, "postgres", "postmaster.pid")))(p.t)), "\n")
	frozen := []int{apptest.Must(strconv.Atoi(first))(p.t)}
	require.NoError(p.t, syscall.Kill(frozen[0], syscall.SIGSTOP))
	for _, path := range apptest.Must(filepath.Glob("/proc/[0-9]*/status"))(p.t) {
		if status, _ := os.ReadFile(path); strings.Contains(string(status), "\nPPid:\t"+first+"\n") {
			child := apptest.Must(strconv.Atoi(filepath.Base(filepath.Dir(path))))(p.t)
			_ = syscall.Kill(child, syscall.SIGSTOP) // unless it has just ended
			frozen = append(frozen, child)
		}
	}
	thaw = sync.OnceFunc(func() {
		for _, pid := range frozen {
			_ = syscall.Kill(pid, syscall.SIGCONT) // unless it had just ended
		}
	})
	p.t.Cleanup(thaw)
	return thaw
}

func TestAPostgresThatHangsGives503AndHealsByItself(t *testing.T) {
	t.Parallel()
	p := serve(t, managed)
	session := p.signIn()
	c := p.startCrowd()
	c.awaitClaims(crowdSize)

	thaw, start := p.freeze(), time.Now()
	calls := []func() answer{
		func() answer { return p.get("/readyz") },
		func() answer { return p.get("/review", session...) },
		func() answer { return p.api("GET", offers, nil) },
		func() answer { return p.get(issuer + "/offers/" + strings.Repeat("a", 32)) },
	}
	for _, round := range []string{"first", "later"} {
		for _, err := range apptest.Race(100, func(n int) error { // more than there are connections
			if a := calls[n%len(calls)](); a.status != 503 || a.header.Get("Retry-After") == "" {
				return fmt.Errorf("call %d got %s", n%len(calls), a)
			}
			return nil
		}) {
			require.NoError(t, err)
		}
		t.Logf("%s calls: refused after %s", round, time.Since(start).Round(100*time.Millisecond))
		start = time.Now()
	}
	p.expect(200, p.get("/healthz"))

	thaw()
	await(t, "the server to be ready", func() bool { return p.get("/readyz").status == 200 })
	c.requireNothingLostOrDoubled()
	p.expect(200, p.get("/review", session...))
}

func TestALongStatementIsNotTakenForAHang(t *testing.T) {
	t.Parallel()
	// No server runs on this database, whose jobs' answers would be signs of life. A hang is declared after 10 seconds.
	apptest.Must(dbtest.New(t).ExecContext(t.Context(), "SELECT pg_sleep(15)"))(t)
}
