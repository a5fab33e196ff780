package tiles_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/pixel/tiles"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
)

// steinOnWalls holds a sampler to E[x·∂U] = 1, which is true of each pixel of any posterior with walls at zero.
func steinOnWalls(t *testing.T, p imaging.Problem, sampler lbps.Sampler, draws int) error {
	rows, cols := testkit.Blank(p).Dims()
	return testkit.Measure(t, testkit.Begin(t, sampler), draws, func(dst []float64, d engine.Draw) []float64 {
		if slices.Min(d.Values) < 0 {
			t.Fatal("a pixel is below zero")
		}
		_, gradient := testkit.Energy(p, mat.NewDense(rows, cols, d.Values))
		dark := 0.0
		for i, g := range gradient.RawMatrix().Data {
			x := d.Values[i]
			dst, dark = append(dst, x*g-1), dark+(x*g-1/(1+x))/(1+x)
		}
		return append(dst, dark) // from E[f·∂U − ∂f] = 0 for f = x/(1 + x), in which the stars have little say
	}).AgainstZero()
}

func TestSweepWallsAndPhotonsAreExactInTiles(t *testing.T) {
	sweep(t)
	rough, photons := testkit.RoughPSF, testkit.Photons
	camera, fine, gaussian := photons(9, 20, rough(3, 2), blur.Periodic, 50), photons(5, 6, rough(3, 3), blur.Free, 50), photons(8, 19, rough(2, 3), blur.Free, 50)
	camera.Gain, camera.Maps.ReadNoise, camera.Background, camera.Beta = 0.7, testkit.Uneven(9, 20, 1, 0.3), 0.2, 0.1
	fine.Upsample, fine.Maps.Alpha, fine.Alpha, fine.L1 = 2, nil, 0.2, 0.1
	gaussian.Noise, gaussian.Sigma, gaussian.Positive = imaging.Gaussian, 1.5, true
	for name, c := range map[string]struct {
		problem     imaging.Problem
		tile, block int
	}{
		"no blur":            {photons(6, 18, rough(1, 1), blur.Free, 20), 5, 0},
		"holes":              {testkit.WithHoles(photons(9, 19, rough(3, 3), blur.Free, 100), 11), 8, 0},
		"a camera":           {camera, 7, 3},
		"upsampled":          {fine, 9, 0},
		"Gaussian noise":     {gaussian, 7, 0},
		"a volume":           {testkit.PhotonStack(6, 4, 6, testkit.DeepPSF(3, 2, 2), blur.Free, 50), 4, 0},
		"ten million counts": {photons(7, 18, rough(2, 2), blur.Periodic, 3e7), 0, 0},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if err := steinOnWalls(t, c.problem, lbps.Sampler{Model: exposed{problem: c.problem}, Tile: c.tile, Block: c.block}, 16000); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestWallsAreExactUnderCorrelatedVelocities(t *testing.T) {
	testkit.Statistical(t)
	dark, bright := testkit.Photons(7, 19, testkit.RoughPSF(2, 3), blur.Free, 30), testkit.Photons(9, 20, testkit.RoughPSF(2, 2), blur.Free, 30)
	bright.Observed = testkit.Uneven(9, 20, 12, 0.3) // a block's clock then often watches its neighbours too
	for _, p := range []imaging.Problem{dark, bright} {
		if err := steinOnWalls(t, p, lbps.Sampler{Model: exposed{problem: p, change: (*tiles.Tiling).Stir}}, 8000); err != nil {
			t.Error(err)
		}
	}
}

func TestPhotonsAreExactOnEveryPathAndAWrongGainIsNot(t *testing.T) {
	testkit.Statistical(t)
	p := testkit.Photons(7, 19, testkit.RoughPSF(2, 3), blur.Periodic, 100)
	testkit.EachPath(t, func(t *testing.T) {
		if err := steinOnWalls(t, p, lbps.Sampler{Model: exposed{problem: p}}, 8000); err != nil {
			t.Error(err)
		}
	})
	wrong := p
	wrong.Gain = 1.05
	if steinOnWalls(t, p, lbps.Sampler{Model: exposed{problem: wrong}}, 40000) == nil {
		t.Error("a gain 5% too large went unnoticed")
	}
}
