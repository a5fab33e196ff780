//go:build !linux && !darwin && !windows

package machine

// free returns how many more bytes the process may use.
func free() int64 { return Unlimited }

// Disk returns how many bytes are free in a folder.
func Disk(string) int64 { return Unlimited }
