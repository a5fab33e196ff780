// Package machine tells how much room the process has. Where it cannot tell, there is no limit.
package machine

import (
	"fmt"
	"math"
	"runtime/debug"
)

// Unlimited is the room where none is known.
const Unlimited = math.MaxInt64

// Overhead is the memory that the program needs whatever its input.
const Overhead = 64 << 20

var limit int64 = Unlimited

// Cap keeps the process's memory under so many bytes, as far as its callers ask Memory first. Zero changes nothing.
func Cap(bytes int64) {
	const outsideTheHeap = 24 << 20 // the program's code, mostly
	if bytes > 0 {
		limit = bytes
		debug.SetMemoryLimit(max(bytes/2, bytes-outsideTheHeap))
	}
}

// Memory returns how many bytes the process may use.
func Memory() int64 { return min(limit, granted(), free()) }

// LastingMemory is Memory for a plan that must hold for hours. A cap or a grant stays, but what is free now may not.
func LastingMemory() int64 { return min(limit, granted(), free()/5*4) }

// product returns the bytes in so many units, and does not overflow.
func product(units, size uint64) int64 { return int64(min(float64(units)*float64(size), 1<<62)) }

// Bytes formats an amount of memory or disk.
func Bytes(n float64) string {
	if n < 1<<30 {
		return fmt.Sprintf("%.0f MiB", math.Ceil(n/(1<<20)))
	}
	return fmt.Sprintf("%.1f GiB", n/(1<<30))
}
