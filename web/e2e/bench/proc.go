package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

func loadAverage() string {
	text, _ := os.ReadFile("/proc/loadavg")
	minute, _, _ := strings.Cut(string(text), " ")
	return minute
}

// memoryMiB reads a line of a process's status: VmRSS for now, or VmHWM for its peak.
func memoryMiB(pid int, name string) (float64, error) {
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		return 0, err
	}
	_, rest, _ := strings.Cut(string(text), name+":")
	var kib float64
	_, err = fmt.Sscan(rest, &kib)
	return kib / 1024, err
}

// cpuTime is what a process has used itself, and what its descendants have: for Laurel, its Postgres.
func cpuTime(pid int) (own, descendants time.Duration) {
	const tick = 10 * time.Millisecond
	parents, used := map[int]int{}, map[int]time.Duration{}
	files, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			continue // it has just ended
		}
		fields := strings.Fields(string(text[strings.LastIndexByte(string(text), ')')+1:]))
		number := func(i int) int { n, _ := strconv.Atoi(fields[i]); return n }
		process, _ := strconv.Atoi(filepath.Base(filepath.Dir(file)))
		parents[process], used[process] = number(1), time.Duration(number(11)+number(12))*tick
		if number(1) == pid { // Postgres's first process is charged for those that have ended
			used[process] += time.Duration(number(13)+number(14)) * tick
		}
	}
	for process, parent := range parents {
		if parent == pid || parents[parent] == pid {
			descendants += used[process]
		}
	}
	return used[pid], descendants
}

// cost starts a count of CPU time, and returns the function that words it for each of n pieces of work.
func (s *server) cost() func(n int) string {
	laurel, postgres := cpuTime(s.process.Process.Pid)
	return func(n int) string {
		laurelNow, postgresNow := cpuTime(s.process.Process.Pid)
		return fmt.Sprintf("Laurel %.2f ms, Postgres %.2f ms", millis(laurelNow-laurel)/float64(n), millis(postgresNow-postgres)/float64(n))
	}
}

func millis(d time.Duration) float64 { return d.Seconds() * 1000 }
