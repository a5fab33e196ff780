//go:build !linux

package machine

// Memory returns how many more bytes the process may use.
func Memory() int64 { return Unlimited }
