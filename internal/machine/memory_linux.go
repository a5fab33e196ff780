package machine

import (
	"io/fs"
	"os"
	"path"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// free returns how many more bytes the process may use: the least of what the
// machine has free, what its control groups leave, and what ulimit leaves.
func free() int64 {
	root := os.DirFS("/")
	room := groupRoom(root)
	if available, known := number(root, "proc/meminfo", "MemAvailable:"); known {
		room = min(room, available*kibibyte)
	}
	for resource, used := range map[int]string{unix.RLIMIT_AS: "VmSize:", unix.RLIMIT_DATA: "VmData:"} {
		var limit unix.Rlimit
		taken, known := number(root, "proc/self/status", used)
		if known && unix.Getrlimit(resource, &limit) == nil && limit.Cur < Unlimited {
			room = min(room, int64(limit.Cur)-taken*kibibyte-arena-threadStack*int64(runtime.GOMAXPROCS(0)))
		}
	}
	return max(0, room)
}

const (
	kibibyte = 1 << 10
	// arena is the step in which Go's heap takes address space, so up to that much of a limit is of no use.
	arena = 64 << 20
	// threadStack is what ShrinkThreads leaves to each thread.
	threadStack = 1 << 20
)

// A hierarchy is where one version of control groups keeps its accounts of memory.
type hierarchy struct {
	mount  string
	limits []string
	usage  string
	// caches are the lines of memory.stat for what the kernel gives back before it refuses anything.
	caches []string
}

var (
	// Above memory.high a process is not killed, but is slowed until it hardly runs.
	version2 = hierarchy{"sys/fs/cgroup", []string{"memory.max", "memory.high"}, "memory.current",
		[]string{"active_file", "inactive_file", "slab_reclaimable"}}
	version1 = hierarchy{"sys/fs/cgroup/memory", []string{"memory.limit_in_bytes"}, "memory.usage_in_bytes",
		[]string{"total_active_file", "total_inactive_file"}}
)

// groupRoom returns the least room in the process's control groups and in those above them.
func groupRoom(root fs.FS) int64 {
	room := int64(Unlimited)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3) // number, controllers and path
		if len(fields) < 3 {
			continue
		}
		h := version2
		if slices.Contains(strings.Split(fields[1], ","), "memory") {
			h = version1
		} else if fields[1] != "" {
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			room = min(room, h.room(root, path.Join(h.mount, group)))
			if group == "/" {
				break
			}
		}
	}
	return room
}

func (h hierarchy) room(root fs.FS, group string) int64 {
	used, _ := number(root, path.Join(group, h.usage), "")
	for _, label := range h.caches {
		cached, _ := number(root, path.Join(group, "memory.stat"), label+" ")
		used -= cached
	}
	room := int64(Unlimited)
	for _, file := range h.limits {
		if limit, known := number(root, path.Join(group, file), ""); known {
			room = min(room, max(0, limit-max(0, used)))
		}
	}
	return room
}

// number returns the number that follows a label at the start of a line.
func number(root fs.FS, file, label string) (n int64, known bool) {
	text, _ := fs.ReadFile(root, file)
	for line := range strings.Lines(string(text)) {
		rest, found := strings.CutPrefix(line, label)
		if fields := strings.Fields(rest); found && len(fields) > 0 {
			n, err := strconv.ParseInt(fields[0], 10, 64)
			return n, err == nil
		}
	}
	return 0, false
}
