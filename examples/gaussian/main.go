// Gaussian samples independent normal variables of standard deviation 1/i, for i from 1 to 100.
package main

import (
	"time"

	"example.com/carom/examples/internal/contest"
	"example.com/carom/examples/internal/show"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/prox"
	"example.com/carom/prox/langevin"
)

func main() {
	const dimensions, lambda = 100, 1e-4
	t := contest.Target{
		Name:       "Anisotropic Gaussian",
		Graph:      new(factorgraph.Graph),
		Lambda:     lambda,
		ULAStep:    lambda,
		SKROCKStep: 5e-3,
	}
	quadratic := prox.Quadratic{Centre: make([]float64, dimensions)}
	for i := 1.0; i <= dimensions; i++ {
		t.Graph.Add(factor.Gaussian{SD: 1 / i}, t.Graph.Variable(0))
		quadratic.Precisions, t.SD = append(quadratic.Precisions, i*i), append(t.SD, 1/i)
	}
	t.Problem = langevin.Problem{Start: make([]float64, dimensions), Prox: quadratic}
	show.Main("gaussian", 2*time.Second, func(o show.Options) error { return contest.Run(o, t) })
}
