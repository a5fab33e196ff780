package restore

import (
	"math"
	"testing"
)

func TestGammaCurves(t *testing.T) {
	for g, middle := range map[Gamma]float64{{SRGB: true, White: 200}: 0.214041, {Power: 2.2, White: 200}: 0.217638} {
		if got := g.light(100) / 200; math.Abs(got-middle) > 1e-6 {
			t.Errorf("%v makes %v of a half, want %v", g, got, middle)
		}
		for _, stored := range []float64{-30, 0, 3, 9, 200, 240} {
			if back := g.stored(g.light(stored)); math.Abs(back-stored) > 1e-9 || !(g.slope(stored) > 0.07) {
				t.Errorf("%v brings %v back as %v, with a slope of %v", g, stored, back, g.slope(stored))
			}
		}
	}
}
