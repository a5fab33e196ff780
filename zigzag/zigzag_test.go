package zigzag_test

import (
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
