package factorgraph_test

import (
	"math"
	"path/filepath"
	"testing"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/metropolis"
	"example.com/carom/zigzag"
)

const far = 1.7e9

func centred(mean float64) *factorgraph.Graph {
	g := new(factorgraph.Graph)
	g.Add(factor.Gaussian{Mean: mean, SD: 1}, g.Variable(mean))
	return g
}

func checkpoint(t *testing.T, sampler chain.Sampler, seed uint64) string {
	path := filepath.Join(t.TempDir(), "checkpoint")
	testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 4, Seed: seed, Checkpoint: path}))
	return path
}

func TestAShiftIsSeenHoweverFarFromTheOrigin(t *testing.T) {
	for name, c := range map[string]struct {
		start float64
		with  func(shift float64) factorgraph.Factor
	}{
		"Gaussian": {far, func(s float64) factorgraph.Factor { return factor.Gaussian{Mean: far + s, SD: 1} }},
		"narrow":   {1, func(s float64) factorgraph.Factor { return factor.Gaussian{Mean: 1 + s*1e-9, SD: 1e-9} }},
		"Laplace":  {far, func(s float64) factorgraph.Factor { return factor.Laplace{Centre: far + s, Scale: 1} }},
		"Student":  {far, func(s float64) factorgraph.Factor { return factor.StudentT{Centre: far + s, Scale: 1, Nu: 4} }},
		"large constant": {1, func(s float64) factorgraph.Factor {
			return own{func(x float64) float64 { return 1e10 + (1+s)*x }, func(float64) float64 { return 1 + s }}
		}},
		"hinge": {1, func(s float64) factorgraph.Factor {
			excess := func(x float64) float64 { return max(0, x-20-s) }
			return own{func(x float64) float64 { return excess(x) * excess(x) / 2 }, excess}
		}},
	} {
		run := func(shift, start float64, seed uint64) string {
			g := new(factorgraph.Graph)
			g.Add(c.with(shift), g.Bounded(start, 0, math.Inf(1)))
			return checkpoint(t, lbps.Sampler{Model: g}, seed)
		}
		first := run(0, c.start, 1)
		if _, err := chain.Merge(t.Context(), first, run(0, c.start*(1+1e-9), 2)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if _, err := chain.Merge(t.Context(), first, run(0.1, c.start, 2)); err == nil {
			t.Errorf("%s: two posteriors were merged", name)
		}
	}
}

func TestEverySamplerTellsFarPosteriorsApart(t *testing.T) {
	for k, sampler := range samplersOf(centred(far)) {
		if _, err := chain.Merge(t.Context(), checkpoint(t, sampler, 1), checkpoint(t, samplersOf(centred(far + 10))[k], 2)); err == nil {
			t.Errorf("%T: two posteriors were merged", sampler)
		}
	}
}

// The checkpoints in testdata/format1 were written by v0.1.0, and are never made anew.
func TestFormat1ResumesAndMerges(t *testing.T) {
	sampler, old := lbps.Sampler{Model: centred(3)}, "testdata/format1/lbps-near.bin"
	testkit.Resume(t, sampler, old, 3)
	renewed := testkit.Resume(t, zigzag.Sampler{Model: centred(far)}, "testdata/format1/zigzag-far.bin", far)
	testkit.Resume(t, metropolis.Sampler{Model: centred(far)}, "testdata/format1/metropolis-far.bin", far)
	for _, pair := range [][]string{
		{renewed, checkpoint(t, lbps.Sampler{Model: centred(far)}, 1)},
		{old, checkpoint(t, sampler, 1)},
		{"testdata/format1/zigzag-far.bin", "testdata/format1/metropolis-far.bin"},
	} {
		if _, err := chain.Merge(t.Context(), pair...); err != nil {
			t.Error(err)
		}
	}
	if _, err := chain.Merge(t.Context(), "testdata/format1/zigzag-far.bin", checkpoint(t, lbps.Sampler{Model: centred(far + 10)}, 1)); err == nil {
		t.Error("two posteriors were merged")
	}
}
