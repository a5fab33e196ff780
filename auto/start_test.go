package auto_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/carom/auto"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/expr"
	"example.com/carom/factorgraph/law"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/random"
	"example.com/carom/internal/testkit"
)

// arma is an ARMA(1, 1) series with φ = 0.9 and θ = 0, by its innovations. Their recursion explodes where |θ| > 1.
func arma(length int) *factorgraph.Graph {
	g, noise := new(factorgraph.Graph), rand.New(rand.NewPCG(1, 2))
	mu, phi, theta, sigma := g.Real("mu"), g.Real("phi"), g.Real("theta"), g.Positive("sigma")
	g.Factor(expr.Sum(law.Normal(mu, 0, 10), law.Normal(phi, 0, 2), law.Normal(theta, 0, 2), law.Cauchy(sigma, 0, 2.5)))
	last, innovation := 0.0, expr.Mul(0, mu)
	for range length {
		y := 0.9*last + 0.2*noise.NormFloat64()
		innovation, last = expr.Sub(y, expr.Add(expr.Add(mu, expr.Mul(phi, last)), expr.Mul(theta, innovation))), y
		g.Factor(law.Normal(innovation, 0, sigma))
	}
	return g
}

func TestNoChainStartsWhereARecursionExplodes(t *testing.T) {
	sampler := auto.Sampler{Model: arma(200)}
	for chain := range 24 {
		env := engine.Env{Scheduler: parallel.NewScheduler(1), Key: random.Key(0).Child(chain), Chain: chain}
		process := testkit.Must(sampler.Start(t.Context(), env))
		process.Hurry() // so that the draw is next to the start
		if x := testkit.Must(process.Step(t.Context())).Values; math.Abs(x[1]-0.9) > 0.4 || math.Abs(x[2]) > 0.8 {
			t.Errorf("chain %d starts at %.3g", chain, x)
		}
	}
}

func TestASweepCanBeAbandonedUndoneAndHurried(t *testing.T) {
	for _, g := range []*factorgraph.Graph{arma(20), testkit.Field(14)} {
		for _, warmUp := range []int{7, 520} { // at the end of a window, and after the tuning
			testkit.Interrupt(t, auto.Sampler{Model: g}, warmUp)
		}
	}
}
