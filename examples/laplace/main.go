// Laplace samples the density exp(−Σ i·|xᵢ|), for i from 1 to 100.
package main

import (
	"math"
	"time"

	"example.com/carom/examples/internal/contest"
	"example.com/carom/examples/internal/show"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/prox"
	"example.com/carom/prox/langevin"
)

func main() {
	const dimensions, lambda = 100, 1e-5
	t := contest.Target{
		Name:       "Anisotropic Laplace",
		Graph:      new(factorgraph.Graph),
		Lambda:     lambda,
		ULAStep:    lambda / 2,
		SKROCKStep: 1e-3,
	}
	var l1 prox.L1
	for i := 1.0; i <= dimensions; i++ {
		t.Graph.Add(factor.Laplace{Scale: 1 / i}, t.Graph.Variable(0))
		l1.Weights, t.SD = append(l1.Weights, i), append(t.SD, math.Sqrt2/i)
	}
	t.Problem = langevin.Problem{Start: make([]float64, dimensions), Prox: l1}
	show.Main("laplace", 2*time.Second, func(o show.Options) error { return contest.Run(o, t) })
}
