package main

import (
	"math"
	"testing"

	"example.com/carom/factorgraph"
)

func TestTheDensityIsTheWrappedLaplace(t *testing.T) {
	const lambda, kappa, theta = 1.3, 0.6, 2.0
	a, b := lambda*kappa, lambda/kappa
	want := a / (1 + kappa*kappa) * (math.Exp(-a*theta)/(1-math.Exp(-turn*a)) + math.Exp(b*theta)/(math.Exp(turn*b)-1))
	density := wrappedLaplace(0, factorgraph.ExprOf(a), factorgraph.ExprOf(b))
	for _, centre := range []float64{0, 1, 5, turn} {
		if got := density(math.Mod(centre+theta, turn)).At([]float64{centre}); math.Abs(got/want-1) > 1e-12 {
			t.Errorf("about %v it is %v, not %v", centre, got, want)
		}
	}
}
