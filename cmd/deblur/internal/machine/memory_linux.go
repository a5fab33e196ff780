package machine

import (
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// Memory returns how many more bytes the process may use: the least of what the
// machine has free, what its control groups allow, and what ulimit leaves.
func Memory() int64 {
	room := number("/proc/meminfo", "MemAvailable:", 1024)
	groups, _ := os.ReadFile("/proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && !strings.Contains(fields[1], "memory") {
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			room = min(room, number("/sys/fs/cgroup"+group+"/memory.max", "", 1),
				number("/sys/fs/cgroup/memory"+group+"/memory.limit_in_bytes", "", 1))
			if group == "/" {
				break
			}
		}
	}
	for resource, used := range map[int]string{unix.RLIMIT_AS: "VmSize:", unix.RLIMIT_DATA: "VmData:"} {
		var limit unix.Rlimit
		taken := number("/proc/self/status", used, 1024)
		if unix.Getrlimit(resource, &limit) == nil && limit.Cur < Unlimited && taken != Unlimited {
			room = min(room, max(0, int64(limit.Cur)-taken))
		}
	}
	return room
}

// number returns the number after a label in a file, times a unit.
func number(file, label string, unit int64) int64 {
	text, _ := os.ReadFile(file)
	if _, rest, found := strings.Cut(string(text), label); found {
		if fields := strings.Fields(rest); len(fields) > 0 {
			if n, err := strconv.ParseInt(fields[0], 10, 64); err == nil {
				return n * unit
			}
		}
	}
	return Unlimited
}
