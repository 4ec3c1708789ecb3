package local

import (
	"os/exec"
	"syscall"
)

// account is always nil on Windows, where Postgres runs as the caller.
type account struct{}

func findAccount(string) (*account, error) { return nil, nil }
func (*account) admit(string) error        { return nil }
func (*account) adopt(string) error        { return nil }

// detach keeps the console's Ctrl-C from reaching Postgres before Laurel has finished with it.
func detach(cmd *exec.Cmd, _ *account) {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// startTied cannot tie cmd to this process; after a kill, the next owner stops the orphan.
func startTied(cmd *exec.Cmd) (release func(), err error) { return func() {}, cmd.Start() }
