package main

import (
	"maps"
	"math"
	"slices"

	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/expr"
	"example.com/carom/factorgraph/law"
)

const turn = 2 * math.Pi

// model has the variables μ, log λ and log κ of each component, and then the first one's share. It takes the
// logarithms itself, with their Jacobians, since the paper's samplers would meet a wall at zero.
func model(degrees []float64) *factorgraph.Graph {
	g := new(factorgraph.Graph)
	var components []func(angle float64) expr.Expr
	for k, start := range []float64{2, 4} {
		number := []string{"1", "2"}[k]
		centre, logScale, logSkew := g.Name("mu"+number, g.Circular(start)), g.Real("log_lambda"+number), g.Real("log_kappa"+number)
		g.Factor(expr.Sub(law.Exponential(expr.Exp(logScale), 1), logScale))
		g.Factor(expr.Sub(law.Gamma(expr.Exp(logSkew), 2, 0.5), logSkew))
		components = append(components, wrappedLaplace(centre, expr.Exp(expr.Add(logScale, logSkew)), expr.Exp(expr.Sub(logScale, logSkew))))
	}
	share := g.Between("rho", 0, 1)
	g.Factor(law.Beta(share, 100, 100))

	counts := map[float64]float64{}
	for _, d := range degrees {
		counts[(d/360-math.Floor(d/360))*turn]++
	}
	var terms []expr.Expr
	for _, angle := range slices.Sorted(maps.Keys(counts)) {
		density := expr.Add(expr.Mul(share, components[0](angle)), expr.Mul(expr.Sub(1, share), components[1](angle)))
		terms = append(terms, expr.Mul(-counts[angle], expr.Log(density)))
	}
	g.Factor(expr.Sum(terms...)) // as one factor, so that every sampler shares its common parts
	return g
}

// wrappedLaplace returns the density of a Laplace law that falls at one rate ahead of its centre and at
// another behind it, wound round the circle. Every winding but the nearest belongs to a geometric series.
func wrappedLaplace(centre factorgraph.Variable, ahead, behind expr.Expr) func(angle float64) expr.Expr {
	height := expr.Div(1, expr.Add(expr.Div(1, ahead), expr.Div(1, behind)))
	fall := func(rate, distance expr.Expr) expr.Expr { return expr.Exp(expr.Neg(expr.Mul(rate, distance))) }
	windings := func(rate, distance expr.Expr) expr.Expr {
		return expr.Div(fall(rate, distance), expr.Sub(1, expr.Exp(expr.Mul(-turn, rate))))
	}
	return func(angle float64) expr.Expr {
		d := expr.Sub(angle, centre)
		nearest := expr.Mul(fall(ahead, expr.Max(d, 0)), fall(behind, expr.Max(expr.Neg(d), 0)))
		return expr.Mul(height, expr.Sum(nearest, windings(ahead, expr.Add(turn, d)), windings(behind, expr.Sub(turn, d))))
	}
}
