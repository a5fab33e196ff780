package pixelgraph

import (
	"math"
	"math/bits"
)

// A divisor divides by multiplying, which is several times faster. It is exact for
// numbers below 2³¹.
type divisor uint64

func newDivisor(d int) divisor { return math.MaxInt64/divisor(d) + 1 }

// into returns n/d, rounded down.
func (d divisor) into(n int) int {
	high, _ := bits.Mul64(2*uint64(n), uint64(d))
	return int(high)
}
