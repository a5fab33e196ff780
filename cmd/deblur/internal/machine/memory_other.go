//go:build !linux

package machine

// free returns how many more bytes the process may use.
func free() int64 { return Unlimited }
