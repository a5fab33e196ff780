package main

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/carom/internal/testkit"
)

func TestWeightedProposalsHaveThePriorsVariance(t *testing.T) {
	const n = 200000
	sd := testkit.Integrate(prior.Value, []float64{-30}, []float64{30}, 60000).SD[0]
	rng := rand.New(rand.NewPCG(1, 1))
	var sum, squares float64
	for range n {
		effect, weight := propose(rng)
		gap := weight * (effect*effect - sd*sd)
		sum, squares = sum+gap, squares+gap*gap
	}
	if score := sum / math.Sqrt(squares); math.Abs(score) > 4 {
		t.Errorf("the variance is off by %.1f standard errors", score)
	}
}

func TestDataTermIsTheLogisticOne(t *testing.T) {
	want := math.Log1p(math.Exp(-2)) + math.Log1p(math.Exp(0.5)) + 900
	if got := dataTerm([]float64{2, -0.5, 50, -900}); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}
