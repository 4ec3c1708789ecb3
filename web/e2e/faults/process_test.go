//go:build linux

package faults

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
)

// process is `laurel serve`, through all its restarts.
type process struct {
	*installation
	life atomic.Pointer[life]
}

// life is one run of a process.
type life struct {
	cmd     *exec.Cmd
	logPath string
	address atomic.Value // a string, and empty unless it is serving
	exited  chan struct{}
	killing sync.Once
	killed  atomic.Bool
}

func (l *life) log() string {
	text, _ := os.ReadFile(l.logPath)
	return string(text)
}

func (l *life) ended() bool {
	select {
	case <-l.exited:
		return true
	default:
		return false
	}
}

// launch starts a new life without waiting for it.
func (p *process) launch() {
	l := &life{cmd: p.command("serve", "--listen", "127.0.0.1:0", "--smtp-url", p.smtp.URL(), "--allow-private-targets"), exited: make(chan struct{})}
	l.logPath = filepath.Join(p.t.TempDir(), "log")
	l.address.Store("")
	log := apptest.Must(os.Create(l.logPath))(p.t)
	defer log.Close()
	l.cmd.Stderr = log
	require.NoError(p.t, l.cmd.Start())
	go func() {
		_ = l.cmd.Wait() // finish checks the exit code
		l.address.Store("")
		close(l.exited)
	}()
	p.life.Store(l)
	p.t.Cleanup(func() { l.finish(p.t) })
}

var listenPattern = regexp.MustCompile(`"msg":"serving".*"listen":"([^"]+)"`)

func (p *process) awaitReady() {
	l := p.life.Load()
	await(p.t, "the server to listen", func() bool {
		require.False(p.t, l.ended(), "the server ended as it started")
		found := listenPattern.FindStringSubmatch(l.log())
		if found != nil {
			l.address.Store(found[1])
		}
		return found != nil
	})
	await(p.t, "the server to be ready", func() bool { return p.get("/readyz").status == 200 })
}

// kill sends SIGKILL, and returns once the process has gone.
func (p *process) kill() {
	l := p.life.Load()
	l.killing.Do(func() {
		l.killed.Store(true)
		l.address.Store("")
		assert.NoError(p.t, l.cmd.Process.Kill())
	})
	<-l.exited
}

// restart waits for a kill, and starts the process again.
func (p *process) restart() {
	await(p.t, "the server to be killed", p.life.Load().ended)
	if p.databaseURL != managed {
		p.passDowntime()
	}
	p.launch()
	p.awaitReady()
}

// passDowntime makes the job queue's rows two minutes older, as if the restart had taken that long.
// The dead process's lead has then lapsed, and its jobs are due for rescue, without the tests' waiting for either.
func (p *process) passDowntime() {
	for _, statement := range []string{
		"UPDATE river_job SET attempted_at = attempted_at - interval '2 minutes' WHERE state = 'running'",
		"UPDATE river_leader SET elected_at = elected_at - interval '2 minutes', expires_at = expires_at - interval '2 minutes'",
	} {
		apptest.Must(p.database().ExecContext(p.t.Context(), statement))(p.t)
	}
}

// finish holds every life that was not killed to a clean shutdown, and every life to a clean log.
func (l *life) finish(t *testing.T) {
	if !l.killed.Load() {
		assert.NoError(t, l.cmd.Process.Signal(syscall.SIGTERM))
		<-l.exited
		assert.Zero(t, l.cmd.ProcessState.ExitCode())
	}
	log := l.log()
	for _, sign := range []string{"DATA RACE", "panic", `"status":500`} {
		assert.False(t, strings.Contains(log, sign), "the log has %s", sign)
	}
	if t.Failed() {
		t.Logf("the server said:\n%.6000s", regexp.MustCompile(`(?m)^.*("INFO","msg":"request"|"status":503).*\n`).ReplaceAllString(log, ""))
	}
}

// requireMemoryUnder reads the most that the process has ever had resident.
func (p *process) requireMemoryUnder(mebibytes int) {
	p.t.Helper()
	status := apptest.Must(os.ReadFile(fmt.Sprintf("/proc/%d/status", p.life.Load().cmd.Process.Pid)))(p.t)
	peak := apptest.Must(strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s+(\d+) kB`).FindSubmatch(status)[1])))(p.t) >> 10
	if underRace() {
		mebibytes *= 5 // the detector's shadow memory
	}
	p.t.Logf("peak memory: %d MiB", peak)
	require.Less(p.t, peak, mebibytes)
}
