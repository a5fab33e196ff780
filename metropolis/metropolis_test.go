package metropolis_test

import (
	"testing"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/internal/testkit"
	"example.com/carom/metropolis"
)

func TestExact(t *testing.T) {
	testkit.Suite(t, 40000, func(g *factorgraph.Graph) chain.Sampler { return metropolis.Sampler{Model: g} })
}
