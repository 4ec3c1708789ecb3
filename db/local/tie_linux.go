package local

import (
	"os/exec"
	"syscall"
)

// startTied starts cmd so that it is interrupted when this process ends, however that happens.
func startTied(cmd *exec.Cmd) (release func(), err error) {
	cmd.SysProcAttr.Pdeathsig = syscall.SIGINT
	return func() {}, cmd.Start()
}
