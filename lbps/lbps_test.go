package lbps_test

import (
	"testing"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
)

func TestExactInOneTile(t *testing.T) {
	testkit.Suite(t, 20000, func(g *factorgraph.Graph) chain.Sampler { return lbps.Sampler{Model: g} })
}

func TestExactInManyTiles(t *testing.T) {
	testkit.Suite(t, 20000, func(g *factorgraph.Graph) chain.Sampler { return lbps.Sampler{Model: g, Tile: 4} })
}

func TestExactInBlocks(t *testing.T) {
	testkit.Suite(t, 20000, func(g *factorgraph.Graph) chain.Sampler { return lbps.Sampler{Model: g, Tile: 12, Block: 3} })
}

func TestGlobalIsExact(t *testing.T) {
	testkit.Suite(t, 60000, func(g *factorgraph.Graph) chain.Sampler { return lbps.Global{Model: g} })
}

func TestHamiltonianIsExact(t *testing.T) {
	testkit.Statistical(t)
	t.Parallel()
	sound := testkit.OrbitTarget(1)
	if err := sound.Truth.Check(t, sound.Sampler, 200000); err != nil {
		t.Error(err)
	}
	if o := testkit.OrbitTarget(1.05); o.Truth.Check(t, o.Sampler, 200000) == nil {
		t.Error("kinks 5% too steep went unnoticed")
	}
}
