package zigzag_test

import (
	"strings"
	"testing"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/internal/testkit"
	"example.com/carom/zigzag"
)

func TestExactInOneTile(t *testing.T) {
	testkit.Suite(t, 20000, func(g *factorgraph.Graph) chain.Sampler { return zigzag.Sampler{Model: g} })
}

func TestExactInManyTiles(t *testing.T) {
	testkit.Suite(t, 20000, func(g *factorgraph.Graph) chain.Sampler { return zigzag.Sampler{Model: g, Tile: 4} })
}

func TestSubsampledIsExact(t *testing.T) {
	testkit.Statistical(t)
	t.Parallel()
	for _, target := range append(testkit.Targets(), testkit.RegressionTarget(100)) {
		sampler := zigzag.Subsampled{Model: target.Graph}
		_, err := chain.Run(t.Context(), sampler, chain.Settings{Draws: 2})
		if err != nil && strings.Contains(err.Error(), "nothing to subsample") {
			continue
		}
		if err := target.Truth.Check(t, sampler, 20000); err != nil {
			t.Errorf("%s: %v", target.Name, err)
		}
	}
	fewer, all := testkit.RegressionTarget(95), testkit.RegressionTarget(100)
	if all.Truth.Check(t, zigzag.Subsampled{Model: fewer.Graph}, 20000) == nil {
		t.Error("the loss of 5% of the observations went unnoticed")
	}
}
