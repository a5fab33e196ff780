//go:build linux || darwin

package machine

import "golang.org/x/sys/unix"

// Disk returns how many bytes are free in a folder.
func Disk(folder string) int64 {
	var s unix.Statfs_t
	if unix.Statfs(folder, &s) != nil || s.Blocks == 0 {
		return Unlimited
	}
	return int64(min(float64(s.Bavail)*float64(s.Bsize), 1<<62))
}
