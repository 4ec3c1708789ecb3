package dbtest

import "syscall"

// fastDisk returns a folder in memory if it has room, since cloning a database is mostly making files.
func fastDisk() string {
	const dir, room, writable = "/dev/shm", 2 << 30, 2
	var stat syscall.Statfs_t
	if syscall.Statfs(dir, &stat) != nil || stat.Bavail*uint64(stat.Bsize) < room || syscall.Access(dir, writable) != nil {
		return ""
	}
	return dir
}
