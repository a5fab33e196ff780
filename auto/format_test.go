package auto_test

import (
	"testing"

	"example.com/carom/auto"
	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/law"
	"example.com/carom/internal/testkit"
)

// pooled has a mean of 3 for its first variable, by symmetry.
func pooled() auto.Sampler {
	g := new(factorgraph.Graph)
	mean, spread := g.Real("mean"), g.Positive("spread")
	g.Factor(law.Exponential(spread, 1))
	for k, level := range g.Reals("level", 4) {
		g.Factor(law.Laplace(level, mean, spread))
		g.Factor(law.Normal(2*k, level, 1))
	}
	return auto.Sampler{Model: g}
}

// The checkpoint was written by v0.2.0, and is never made anew.
func TestFormat2ResumesAndMerges(t *testing.T) {
	const old = "testdata/format2/pooled.bin"
	testkit.Resume(t, pooled(), old, 3)
	if result := testkit.Must(chain.Merge(t.Context(), old)); result.Names[1] != "spread" {
		t.Errorf("the names are %v", result.Names)
	}
}
