package machine

import (
	"testing"

	"golang.org/x/sys/unix"
)

func TestTheRoomOnADisk(t *testing.T) {
	for want, s := range map[int64]unix.Statfs_t{
		10 * 4096: {Blocks: 99, Bfree: 20, Bavail: 10, Frsize: 4096, Bsize: 1 << 20},
		10 * 512:  {Blocks: 99, Bavail: 10, Bsize: 512},
		Unlimited: {Frsize: 4096}, // a file system that keeps no count
	} {
		if got := diskRoom(&s); got != want {
			t.Errorf("%+v has room for %d, want %d", s, got, want)
		}
	}
}
