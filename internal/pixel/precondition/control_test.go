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

// defocused has local weights under a wide PSF.
func defocused() *imaging.Posterior {
	p := testkit.Scene(64, 64, testkit.Must(blur.Disk(10)), blur.Periodic, 1.5, 0.1)
	p.Alpha, p.Maps.Alpha, p.Beta = 0, testkit.Uneven(64, 64, 0.04, 0.3), 0.01
	return testkit.Must(imaging.New(p))
}

// A draw is worth 3.8 independent ones, and 0.9 with diagonal masses and the row-scaled series.
func TestTheControlSeesAWidePSFsSpectrum(t *testing.T) {
	testkit.Statistical(t)
	const draws = 64
	sampler := hmc.Sampler{Model: defocused()}
	a := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: draws, Seed: 1}))
	b := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: draws, Seed: 2}))
	gap := testkit.Distance(a.Mean, b.Mean)
	worth := 2 * testkit.MeanSquare(a.SD) / (gap * gap) / draws
	if worth < 2 {
		t.Errorf("a draw is worth %.2g independent ones", worth)
	}
}

func TestAChainResumesBetweenCorrections(t *testing.T) {
	for _, sampler := range []chain.Sampler{lbps.Sampler{Model: stiff()}, hmc.Sampler{Model: stiff()}, hmc.Sampler{Model: defocused()}} {
		want := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 21}))
		path := filepath.Join(t.TempDir(), "checkpoint")
		testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 10, Checkpoint: path}))
		got := testkit.Must(chain.Resume(t.Context(), sampler, chain.Settings{Draws: 21, Checkpoint: path}))
		if !slices.Equal(slices.Concat(got.Mean, got.SD, got.MCSE), slices.Concat(want.Mean, want.SD, want.MCSE)) {
			t.Errorf("%T: the break changed the result", sampler)
		}
	}
}
