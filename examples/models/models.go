package main

import (
	"math"

	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/expr"
	"example.com/carom/factorgraph/law"
)

// Each model adds its variables in the order in which they are reported.

// schools is the eight schools of Rubin (1981), with each effect written as μ + τ·z. It reports θ in the place of z.
func schools(g *factorgraph.Graph, d *data) (theta []expr.Expr) {
	z, mu, tau := g.Reals("z", len(d.Y)), g.Real("mu"), g.Positive("tau")
	g.Factor(law.Normal(mu, 0, 5))
	g.Factor(law.Cauchy(tau, 0, 5))
	for j, y := range d.Y {
		theta = append(theta, expr.Add(mu, expr.Mul(tau, z[j])))
		g.Factor(law.Normal(z[j], 0, 1))
		g.Factor(law.Normal(y, theta[j], d.Sigma[j]))
	}
	return theta
}

// centredSchools is the same posterior, written as it is thought of. It has a funnel at small τ.
func centredSchools(g *factorgraph.Graph, d *data) {
	theta, mu, tau := g.Reals("theta", len(d.Y)), g.Real("mu"), g.Positive("tau")
	g.Factor(law.Normal(mu, 0, 5))
	g.Factor(law.Cauchy(tau, 0, 5))
	for j, y := range d.Y {
		g.Factor(law.Normal(theta[j], mu, tau))
		g.Factor(law.Normal(y, theta[j], d.Sigma[j]))
	}
}

// kidiq is a regression whose intercept and slope have a correlation of −0.99.
func kidiq(g *factorgraph.Graph, d *data) {
	beta, sigma := g.Reals("beta", 2), g.Positive("sigma")
	g.Factor(law.Cauchy(sigma, 0, 2.5))
	for i, score := range d.KidScore {
		g.Factor(law.Normal(score, expr.Add(beta[0], expr.Mul(beta[1], d.MomIQ[i])), sigma))
	}
}

// radon has an intercept for each county (Gelman and Hill, 2007).
func radon(g *factorgraph.Graph, d *data) {
	beta, mu := g.Real("beta"), g.Real("mu")
	sigmaA, sigmaY := g.Positive("sigma_a"), g.Positive("sigma_y")
	a := g.Reals("a", d.J)
	g.Factor(law.Normal(beta, 0, 10))
	g.Factor(law.Normal(mu, 0, 10))
	g.Factor(law.Normal(sigmaA, 0, 1))
	g.Factor(law.Normal(sigmaY, 0, 1))
	for _, county := range a {
		g.Factor(law.Normal(county, mu, sigmaA))
	}
	for i, y := range d.LogRadon {
		g.Factor(law.Normal(y, expr.Add(a[d.County[i]-1], expr.Mul(beta, d.Floor[i])), sigmaY))
	}
}

// glmm is yearly counts about a cubic trend, with an effect for each year (Kéry and Schaub, 2012).
func glmm(g *factorgraph.Graph, d *data) {
	b, sigma, epsilon := g.Reals("b", 4), g.Between("sigma", 0, 5), g.Reals("epsilon", len(d.C))
	for i, year := range d.Year {
		trend := factorgraph.Dot([]float64{1, year, year * year, year * year * year}, b)
		g.Factor(law.Normal(epsilon[i], 0, sigma))
		g.Factor(law.Poisson(d.C[i], expr.Exp(expr.Add(trend, epsilon[i]))))
	}
}

// nile is a level that takes a random walk, seen through noise.
func nile(g *factorgraph.Graph, d *data) {
	a, b, x := g.Real("a"), g.Real("b"), g.Reals("x", len(d.Y))
	g.Factor(law.Normal(a, 4, 1))
	g.Factor(law.Normal(b, 4, 1))
	for t, y := range d.Y {
		g.Factor(law.Normal(y, x[t], expr.Exp(a)))
		if t > 0 {
			g.Factor(law.Normal(x[t], x[t-1], expr.Exp(b)))
		}
	}
}

// lasso is the Bayesian lasso of Park and Casella (2008), for a centred y. The
// prior 1/σ cancels against the degree of freedom that y's mean has taken.
func lasso(g *factorgraph.Graph, d *data) {
	const lambda = 0.237
	beta, sigma := g.Reals("beta", len(d.X[0])), g.Positive("sigma")
	for _, b := range beta {
		g.Factor(law.Laplace(b, 0, expr.Div(sigma, lambda)))
	}
	for i, y := range d.Y {
		g.Factor(law.Normal(y, factorgraph.Dot(d.X[i], beta), sigma))
	}
}

// traffic is the BYM2 disease map of Morris and others (2019). A share ρ of the effects' variance is spatial.
func traffic(g *factorgraph.Graph, d *data) {
	n := len(d.Y)
	beta0, sigma, rho := g.Real("beta0"), g.Positive("sigma"), g.Between("rho", 0, 1)
	theta, phi := g.Reals("theta", n), g.Reals("phi", n)
	g.Factor(law.Normal(beta0, 0, 1))
	g.Factor(law.Normal(sigma, 0, 1))
	g.Factor(law.Beta(rho, 0.5, 0.5))
	g.Factor(law.Normal(expr.Sum(phi...), 0, 0.001*float64(n)))
	for k, node := range d.Node1 {
		g.Factor(law.Normal(phi[node-1], phi[d.Node2[k]-1], 1))
	}
	own, spatial := expr.Mul(sigma, expr.Sqrt(expr.Sub(1, rho))), expr.Mul(sigma, expr.Sqrt(expr.Div(rho, d.ScalingFactor)))
	for i, y := range d.Y {
		effects := expr.Add(beta0, expr.Add(expr.Mul(own, theta[i]), expr.Mul(spatial, phi[i])))
		g.Factor(law.Normal(theta[i], 0, 1))
		g.Factor(law.Poisson(y, expr.Mul(d.E[i], expr.Exp(effects))))
	}
}

// poissonField is counts on a square grid, whose log means are a Gaussian field.
func poissonField(g *factorgraph.Graph, d *data) {
	x := g.Reals("x", len(d.Counts))
	for i, count := range d.Counts {
		g.Factor(law.Poisson(count, expr.Exp(x[i])))
	}
	for i, j := range edges(len(x)) {
		g.Factor(law.Normal(x[i], x[j], 0.5))
	}
}

// laplaceField is a noisy square grid under anisotropic total variation.
func laplaceField(g *factorgraph.Graph, d *data) {
	x := g.Reals("x", len(d.Y))
	for i, y := range d.Y {
		g.Factor(law.Normal(y, x[i], 0.5))
	}
	for i, j := range edges(len(x)) {
		g.Factor(law.Laplace(x[i], x[j], 0.3))
	}
}

// edges yields the pairs of neighbours in a square grid of so many cells.
func edges(cells int) func(yield func(i, j int) bool) {
	side := int(math.Sqrt(float64(cells)))
	return func(yield func(i, j int) bool) {
		for i := range cells {
			if i%side > 0 && !yield(i, i-1) || i >= side && !yield(i, i-side) {
				return
			}
		}
	}
}
