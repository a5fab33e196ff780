package grid

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestDivisorsAreExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := rapid.IntRange(1, math.MaxInt32).Draw(t, "d")
		multiple := d * rapid.IntRange(1, math.MaxInt32/d).Draw(t, "quotient")
		for _, n := range []int{0, multiple - 1, multiple, math.MaxInt32} {
			if got := NewDivisor(d).Into(n); got != n/d {
				t.Fatalf("%d/%d is %d, want %d", n, d, got, n/d)
			}
		}
	})
}
