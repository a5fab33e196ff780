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
