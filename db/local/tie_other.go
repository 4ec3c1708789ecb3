//go:build unix && !linux

package local

import (
	"os/exec"
	"strconv"
)

// startTied starts cmd beside a shell that interrupts it when our end of a pipe closes.
// Should the shell fail, the next owner stops the orphan.
func startTied(cmd *exec.Cmd) (release func(), err error) {
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	watcher := exec.Command("/bin/sh", "-c", `read -r _; kill -INT "$0"`, strconv.Itoa(cmd.Process.Pid))
	detach(watcher, nil)
	if _, err := watcher.StdinPipe(); err != nil || watcher.Start() != nil {
		return func() {}, nil
	}
	return func() {
		watcher.Process.Kill()
		watcher.Wait()
	}, nil
}
