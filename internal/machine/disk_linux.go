package machine

import (
	"cmp"

	"golang.org/x/sys/unix"
)

// Disk returns how many bytes are free in a folder.
func Disk(folder string) int64 {
	var s unix.Statfs_t
	if unix.Statfs(folder, &s) != nil {
		return Unlimited
	}
	return diskRoom(&s)
}

// diskRoom counts blocks of Frsize. Bsize is the best size for a transfer, which on some mounts is hundreds of times that.
func diskRoom(s *unix.Statfs_t) int64 {
	if s.Blocks == 0 {
		return Unlimited
	}
	return product(s.Bavail, uint64(cmp.Or(s.Frsize, s.Bsize)))
}
