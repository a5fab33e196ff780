//go:build !linux && !darwin

package machine

// Disk returns how many bytes are free in a folder.
func Disk(string) int64 { return Unlimited }
