package main

import (
	"math"
	"testing"

	"example.com/carom/factorgraph/factortest"
)

func TestTheFactorsKeepTheirPromises(t *testing.T) {
	m := mixture{angles: []float64{0.3, 3, 5.5}, counts: []float64{1, 4, 2}, total: 7}
	err := factortest.Check(m, factortest.Region{
		Low:  []float64{0, -3, -3, 0, -3, -3, -2},
		High: []float64{turn, 2, 2, turn, 2, 2, 2},
	})
	if err != nil {
		t.Error(err)
	}
	if err := factortest.Check(beta{100}, factortest.Region{Low: []float64{-3}, High: []float64{3}}); err != nil {
		t.Error(err)
	}
}

func TestTheDensityIsTheWrappedLaplace(t *testing.T) {
	const lambda, kappa, theta = 1.3, 0.6, 2.0
	a, b := lambda*kappa, lambda/kappa
	want := a / (1 + kappa*kappa) * (math.Exp(-a*theta)/(1-math.Exp(-turn*a)) + math.Exp(b*theta)/(math.Exp(turn*b)-1))
	x := []float64{1, math.Log(a), math.Log(b), 1, math.Log(a), math.Log(b), 0.4}
	if got := math.Exp(-mixture{angles: []float64{1 + theta}, counts: []float64{1}}.Value(x)); math.Abs(got/want-1) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}
