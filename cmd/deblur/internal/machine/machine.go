// Package machine tells how much room the process has. Where it cannot tell, there is no limit.
package machine

import (
	"fmt"
	"math"
)

// Unlimited is the room where none is known.
const Unlimited = math.MaxInt64

// Overhead is the memory that the program needs whatever its input.
const Overhead = 64 << 20

// Bytes formats an amount of memory or disk.
func Bytes(n float64) string {
	if n < 1<<30 {
		return fmt.Sprintf("%.0f MiB", math.Ceil(n/(1<<20)))
	}
	return fmt.Sprintf("%.1f GiB", n/(1<<30))
}
