package restore

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/internal/testkit"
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

func TestAWallIsGivenUpOnlyForShadowsBelowBlack(t *testing.T) {
	psf, gamma := testkit.Must(blur.Parse("disk:7")), Gamma{SRGB: true, White: 255}
	for ink, below := range map[float64]bool{3: false, -70: true} {
		page := mat.NewDense(110, 110, nil)
		page.Apply(func(i, j int, _ float64) float64 {
			if i%30 > 25 || j%40 > 35 {
				return ink
			}
			return 120
		}, page)
		light := testkit.Must(psf.Simulate(page, blur.Free, 0.5, rand.New(rand.NewPCG(1, 1))))
		p := Problem{Observed: gamma.Encode(&imageio.Image{Channels: []*mat.Dense{light}}), PSF: []*blur.PSF{psf}, Model: Model{Gamma: gamma}}
		if f := testkit.Must(Calibrate(t.Context(), p, 1)); f.BelowBlack != below || f.Positive == below {
			t.Errorf("ink of %g leaves Positive %v, with the warnings %q", ink, f.Positive, f.Warnings)
		}
		if p.Alpha = 0.1; !testkit.Must(Calibrate(t.Context(), p, 1)).Positive {
			t.Errorf("ink of %g changes the posterior of a given weight", ink)
		}
	}
}
