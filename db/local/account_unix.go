//go:build unix

package local

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
)

// account is whom Postgres runs as when we are root, which it refuses to be. Nil means ourselves.
type account struct {
	name     string
	uid, gid uint32
}

// findAccount prefers whoever owns the cluster already.
func findAccount(clusterDir string) (*account, error) {
	if os.Geteuid() != 0 {
		return nil, nil
	}
	if uid, gid, ok := ownerOf(clusterDir); ok && uid != 0 {
		a := &account{strconv.Itoa(int(uid)), uid, gid}
		if u, err := user.LookupId(a.name); err == nil {
			a.name = u.Username
			return a, nil
		}
	}
	for _, name := range []string{"postgres", "nobody"} {
		if u, err := user.Lookup(name); err == nil {
			uid, uidErr := strconv.Atoi(u.Uid)
			gid, gidErr := strconv.Atoi(u.Gid)
			return &account{name, uint32(uid), uint32(gid)}, errors.Join(uidErr, gidErr)
		}
	}
	return nil, errors.New("the managed Postgres cannot run as root, and there is no user postgres or nobody: run Laurel as another user")
}

func ownerOf(path string) (uid, gid uint32, ok bool) {
	info, err := os.Stat(path)
	if err != nil {
		return 0, 0, false
	}
	stat := info.Sys().(*syscall.Stat_t)
	return stat.Uid, stat.Gid, true
}

// admit lets the account pass through the data directory without listing it. The folders above are not ours to open.
func (a *account) admit(dataDir string) error {
	if a == nil {
		return nil
	}
	resolved, err := filepath.EvalSymlinks(dataDir)
	if err != nil {
		return err
	}
	for _, dir := range []string{dataDir, resolved} {
		for dir != "/" {
			dir = filepath.Dir(dir)
			if !a.mayEnter(dir) {
				return fmt.Errorf("the managed Postgres runs as %s, who may not enter %s: choose a --data-dir outside that folder, such as /var/lib/laurel", a.name, dir)
			}
		}
	}
	if a.mayEnter(dataDir) {
		return nil
	}
	info, err := os.Stat(dataDir)
	if err != nil {
		return err
	}
	return os.Chmod(dataDir, info.Mode()|0o011)
}

func (a *account) mayEnter(dir string) bool {
	info, err := os.Stat(dir)
	if err != nil {
		return false
	}
	switch stat := info.Sys().(*syscall.Stat_t); {
	case stat.Uid == a.uid:
		return info.Mode()&0o100 != 0
	case stat.Gid == a.gid:
		return info.Mode()&0o010 != 0
	}
	return info.Mode()&0o001 != 0
}

// adopt gives the account a tree that is not yet its own, as after a copy made by root.
func (a *account) adopt(dir string) error {
	if uid, _, _ := ownerOf(dir); a == nil || uid == a.uid {
		return nil
	}
	err := filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if path == dir {
			return nil
		}
		return os.Lchown(path, int(a.uid), int(a.gid))
	})
	if err != nil {
		return err
	}
	return os.Chown(dir, int(a.uid), int(a.gid)) // last, as the mark that all is done
}

// detach keeps the terminal's Ctrl-C from reaching Postgres before Laurel has finished with it.
func detach(cmd *exec.Cmd, a *account) {
	cmd.Dir = "/"
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if a != nil {
		cmd.SysProcAttr.Credential = &syscall.Credential{Uid: a.uid, Gid: a.gid}
	}
}
