package precondition_test

import (
	"path/filepath"
	"slices"
	"testing"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/hmc"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
)

// stiff has walls, and needs a long series.
func stiff() *imaging.Posterior {
	p := testkit.Scene(10, 12, testkit.RoughPSF(3, 3), blur.Free, 0.3, 0.2)
	p.Positive = true
	return testkit.Must(imaging.New(p))
}

func TestACorrectionHasNoMean(t *testing.T) {
	testkit.Statistical(t)
	var last []float32
	err := testkit.Measure(t, testkit.Begin(t, lbps.Sampler{Model: stiff()}), 8000, func(dst []float64, d engine.Draw) []float64 {
		if last == nil {
			last = make([]float32, len(d.Values))
		}
		for i, control := range d.Control {
			if len(d.Correction) > 0 {
				control, last[i] = control+float64(d.Correction[i]-last[i]), d.Correction[i]
			}
			dst = append(dst, control)
		}
		return dst
	}).AgainstZero()
	if err != nil || slices.Max(last) == 0 {
		t.Errorf("the corrections reach %v: %v", slices.Max(last), err)
	}
}

func TestAChainResumesBetweenCorrections(t *testing.T) {
	for _, sampler := range []chain.Sampler{lbps.Sampler{Model: stiff()}, hmc.Sampler{Model: stiff()}} {
		want := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 21}))
		path := filepath.Join(t.TempDir(), "checkpoint")
		testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 10, Checkpoint: path}))
		got := testkit.Must(chain.Resume(t.Context(), sampler, chain.Settings{Draws: 21, Checkpoint: path}))
		if !slices.Equal(slices.Concat(got.Mean, got.SD, got.MCSE), slices.Concat(want.Mean, want.SD, want.MCSE)) {
			t.Errorf("%T: the break changed the result", sampler)
		}
	}
}
