package imaging_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/prox/langevin"
)

// SK-ROCK is biased, by a few hundredths of a width here.
func TestSKROCKServesEveryTerm(t *testing.T) {
	testkit.Statistical(t)
	plain := testkit.Scene(10, 12, testkit.RoughPSF(2, 3), blur.Periodic, 1.5, 0.4)
	plain.Controls = imaging.WithControls
	for _, variant := range testkit.Variants {
		t.Run(variant.Name, func(t *testing.T) {
			t.Parallel()
			p, settings := variant.Of(plain), chain.Settings{Draws: 3000, Workers: 1}
			exact := testkit.Must(chain.Run(t.Context(), exactSamplers(p, 0)[0], settings))
			got := testkit.Must(chain.Run(t.Context(), langevin.SKROCK{Model: testkit.Must(imaging.New(p))}, settings))
			const bias = 0.04
			variance, noise := testkit.MeanSquare(exact.SD), math.Sqrt(1/exact.PooledESS+1/got.PooledESS)
			gap, width := testkit.Distance(got.Mean, exact.Mean)/math.Sqrt(variance), math.Sqrt(testkit.MeanSquare(got.SD)/variance)
			if gap > bias+1.5*noise || math.Abs(width-1) > bias+noise {
				t.Errorf("the mean is %.3f sd off and the width %.3f, with a noise of %.3f", gap, width, noise)
			}
		})
	}
}

// Reflected SK-ROCK is approximate, so it is held only to a few percent of an exact run. It must also resume, though its stages are measured.
func TestSKROCKIsReflectedAtTheWall(t *testing.T) {
	testkit.Statistical(t)
	model, checkpoint := testkit.Must(imaging.New(testkit.Photons(12, 18, testkit.RoughPSF(3, 3), blur.Free, 100))), filepath.Join(t.TempDir(), "checkpoint")
	exact := testkit.Must(chain.Run(t.Context(), lbps.Sampler{Model: model}, chain.Settings{Draws: 8000}))
	sampler := langevin.SKROCK{Model: model}
	whole := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 8000}))
	if off := testkit.Distance(whole.Mean, exact.Mean) / math.Sqrt(testkit.MeanSquare(exact.SD)); off > 0.15 || slices.Min(whole.Quantile(0.001)) < 0 {
		t.Errorf("the mean is off by %.2f of the width, and the least quantile is %g", off, slices.Min(whole.Quantile(0.001)))
	}
	testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 100, Checkpoint: checkpoint}))
	if resumed := testkit.Must(chain.Resume(t.Context(), sampler, chain.Settings{Draws: 8000, Checkpoint: checkpoint})); !slices.Equal(resumed.Mean, whole.Mean) {
		t.Error("a resumed run differs from an unbroken one")
	}
}
