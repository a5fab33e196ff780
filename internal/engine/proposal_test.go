package engine

import (
	"math"
	"testing"
)

func TestArrivalInvertsTheIntegral(t *testing.T) {
	never := math.Inf(1)
	for _, c := range []struct{ rate, slope, mass, want float64 }{
		{2, 0, 1, 0.5},
		{0, 2, 4, 2},
		{1, 2, 6, 2},
		{-4, 2, 1, 3},
		{3, -2, 2, 1},
		{3, -2, 2.3, never},
		{-1, 0, 1, never},
		{-1, -1, 1, never},
		{1e8, 1e-8, 1, 1e-8},
	} {
		if got := Arrival(c.rate, c.slope, c.mass); got != c.want && !(math.Abs(got/c.want-1) < 1e-12) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
