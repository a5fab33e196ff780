package folder

import (
	"math"
	"testing"

	"example.com/carom/internal/testkit"
)

func TestGammaCurves(t *testing.T) {
	for text, middle := range map[string]float64{"sRGB,200": 0.214041, "2.2,200": 0.217638} {
		g := testkit.Must(ParseGamma(text))
		if got := g.Light(100) / 200; math.Abs(got-middle) > 1e-6 {
			t.Errorf("%s makes %v of a half, want %v", text, got, middle)
		}
		for _, stored := range []float64{-30, 0, 3, 9, 200, 240} {
			if back := g.Stored(g.Light(stored)); math.Abs(back-stored) > 1e-9 || !(g.Slope(stored) > 0.07) {
				t.Errorf("%s brings %v back as %v, with a slope of %v", text, stored, back, g.Slope(stored))
			}
		}
	}
}
