package machine

import "golang.org/x/sys/unix"

// free returns how many more bytes the process may use. It is the share that memory_pressure reports,
// since macOS keeps hardly any pages free, and gives up its caches when asked.
func free() int64 {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return Unlimited
	}
	percent, err := unix.SysctlUint32("kern.memorystatus_level")
	if err != nil || percent == 0 || percent > 100 {
		percent = 100
	}
	return product(total/100, uint64(percent))
}

// Disk returns how many bytes are free in a folder.
func Disk(folder string) int64 {
	var s unix.Statfs_t
	if unix.Statfs(folder, &s) != nil || s.Blocks == 0 {
		return Unlimited
	}
	return product(s.Bavail, uint64(s.Bsize))
}
