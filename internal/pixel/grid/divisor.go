package grid

import (
	"math"
	"math/bits"
)

// A Divisor divides by multiplying, which is several times faster. It is exact for
// numbers below 2³¹.
type Divisor uint64

// NewDivisor returns the divisor d.
func NewDivisor(d int) Divisor { return math.MaxInt64/Divisor(d) + 1 }

// Into returns n/d, rounded down.
func (d Divisor) Into(n int) int {
	high, _ := bits.Mul64(2*uint64(n), uint64(d))
	return int(high)
}
