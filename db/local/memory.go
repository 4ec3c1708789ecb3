package local

import (
	"fmt"
	"os"
	"strings"
)

const mib = 1 << 20

// memorySettings give Postgres an eighth of the machine, up to what keeps a million offers at hand. It touches only as much as it has data for.
func memorySettings(machine int64) []string {
	buffers := min(max(machine/mib/8, 256), 2048)
	return []string{fmt.Sprintf("shared_buffers=%dMB", buffers), fmt.Sprintf("effective_cache_size=%dMB", 4*buffers)}
}

// machineMemory is in bytes, within any limit on the container. It is 0 where there is no /proc.
func machineMemory() int64 {
	number := func(file, after string) (n int64) {
		text, _ := os.ReadFile(file)
		_, rest, _ := strings.Cut(string(text), after)
		_, _ = fmt.Sscan(rest, &n) // a missing file, or "max", leaves 0
		return n
	}
	total := number("/proc/meminfo", "MemTotal:") * 1024
	for _, file := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		if limit := number(file, ""); limit > 0 {
			total = min(total, limit)
		}
	}
	return total
}
