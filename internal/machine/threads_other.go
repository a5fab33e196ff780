//go:build !linux || !cgo

package machine

// ShrinkThreads does nothing, since threads without the C library are small already.
func ShrinkThreads() {}
