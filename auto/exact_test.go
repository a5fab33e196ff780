package auto_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/auto"
	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/expr"
	"example.com/carom/factorgraph/law"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/metropolis"
	"example.com/carom/zigzag"
)

func TestExactOnReadyFactors(t *testing.T) {
	testkit.Suite(t, 20000, func(g *factorgraph.Graph) chain.Sampler { return auto.Sampler{Model: g} })
}

// A prior is a model without data, so that each variable's law given the earlier ones is known. Taken through
// those laws' distribution functions, a draw is independent uniform numbers.
type prior struct {
	factorgraph.Graph
	uniforms []func(x []float64) float64
	// fault multiplies the scales that the graph is given.
	fault float64
}

type cumulative interface{ CDF(float64) float64 }

func (p *prior) add(v factorgraph.Variable, energy expr.Expr, given func(x []float64) cumulative) factorgraph.Variable {
	p.Factor(energy)
	p.uniforms = append(p.uniforms, func(x []float64) float64 { return given(x).CDF(x[v]) })
	return v
}

func always(law cumulative) func([]float64) cumulative {
	return func([]float64) cumulative { return law }
}

func (p *prior) scale(name string, sd float64) factorgraph.Variable {
	v := p.Positive(name)
	return p.add(v, law.LogNormal(v, 0, p.fault*sd), always(distuv.LogNormal{Sigma: sd}))
}

func (p *prior) normal(v factorgraph.Variable, mean, sd expr.Expr) factorgraph.Variable {
	return p.add(v, law.Normal(v, mean, expr.Mul(p.fault, sd)), func(x []float64) cumulative {
		return distuv.Normal{Mu: mean.At(x), Sigma: sd.At(x)}
	})
}

func (p *prior) laplace(v factorgraph.Variable, centre, scale expr.Expr) factorgraph.Variable {
	return p.add(v, law.Laplace(v, centre, expr.Mul(p.fault, scale)), func(x []float64) cumulative {
		return distuv.Laplace{Mu: centre.At(x), Scale: scale.At(x)}
	})
}

// moments has the first two moments of the first few uniforms, and the second averaged over all.
func (p *prior) moments(dst []float64, draw engine.Draw) []float64 {
	spread := 0.0
	for i, uniform := range p.uniforms {
		u := uniform(draw.Values) - 0.5
		if spread += u*u - 1./12; i < 8 {
			dst = append(dst, u, u*u-1./12)
		}
	}
	return append(dst, spread)
}

var (
	zero = factorgraph.ExprOf(0)
	one  = factorgraph.ExprOf(1)
	of   = factorgraph.ExprOf[factorgraph.Variable]
)

func funnel(p *prior) {
	mu, tau := p.normal(p.Real("mu"), zero, one), p.scale("tau", 1.5)
	for _, theta := range p.Reals("theta", 8) {
		p.normal(theta, of(mu), of(tau))
	}
}

// manyGroups is cut into tiles, and has a shared variable and kinks.
func manyGroups(p *prior) {
	mu, tau := p.normal(p.Real("mu"), zero, one), p.scale("tau", 0.1)
	for i, theta := range p.Reals("theta", 140) {
		if i%8 == 0 {
			p.laplace(theta, of(mu), of(tau))
		} else {
			p.normal(theta, of(mu), of(tau))
		}
	}
}

func autoregression(p *prior) {
	phi, sigma := p.Between("phi", 0, 1), p.scale("sigma", 0.5)
	p.add(phi, law.Beta(phi, 8, 2), always(distuv.Beta{Alpha: 8, Beta: 2}))
	mean := zero
	for _, h := range p.Reals("h", 150) {
		mean = expr.Mul(phi, p.normal(h, mean, of(sigma)))
	}
}

// smooth has no scale, and a correlation that is far longer than a tile.
func smooth(p *prior) {
	last := p.normal(p.Real("first"), zero, one)
	for _, x := range p.Reals("x", 200) {
		last = p.laplace(x, of(last), factorgraph.ExprOf(0.05))
	}
}

// constrained ties many variables together by a sum.
func constrained(p *prior) {
	x := p.Reals("x", 300)
	for _, v := range x[1:] {
		p.normal(v, zero, one)
	}
	p.normal(x[0], expr.Mul(0.2, expr.Sum(x[1:]...)), one)
}

func everyLaw(p *prior) {
	shape, rate, chance, t := p.scale("shape", 0.4), p.Positive("rate"), p.Between("chance", 0, 1), p.Real("t")
	p.add(rate, law.Gamma(rate, expr.Add(shape, 1), 2*p.fault), func(x []float64) cumulative { return distuv.Gamma{Alpha: x[shape] + 1, Beta: 2} })
	p.add(chance, law.Beta(chance, expr.Add(rate, 1), 2), func(x []float64) cumulative { return distuv.Beta{Alpha: x[rate] + 1, Beta: 2} })
	p.add(t, law.StudentT(t, expr.Add(shape, 3), chance, p.fault), func(x []float64) cumulative {
		return distuv.StudentsT{Nu: x[shape] + 3, Mu: x[chance], Sigma: 1}
	})
	below := p.Between("below", math.Inf(-1), 2)
	p.Factor(law.Exponential(expr.Sub(2, below), p.fault))
	p.uniforms = append(p.uniforms, func(x []float64) float64 { return math.Exp(x[below] - 2) })
}

func TestExactOnHierarchies(t *testing.T) {
	testkit.Statistical(t)
	t.Parallel()
	automatic := func(g *factorgraph.Graph) chain.Sampler { return auto.Sampler{Model: g} }
	for name, test := range map[string]struct {
		build   func(*prior)
		sampler func(*factorgraph.Graph) chain.Sampler
		draws   int
	}{
		"funnel":         {funnel, automatic, 40000},
		"many groups":    {manyGroups, automatic, 4000},
		"autoregression": {autoregression, automatic, 4000},
		"smooth":         {smooth, automatic, 4000},
		"constrained":    {constrained, automatic, 2000},
		"every law":      {everyLaw, automatic, 40000},
		"local BPS":      {everyLaw, func(g *factorgraph.Graph) chain.Sampler { return lbps.Sampler{Model: g} }, 4000},
		"Zig-Zag":        {everyLaw, func(g *factorgraph.Graph) chain.Sampler { return zigzag.Sampler{Model: g} }, 4000},
		"Metropolis":     {everyLaw, func(g *factorgraph.Graph) chain.Sampler { return metropolis.Sampler{Model: g} }, 10000},
	} {
		t.Run(name, func(t *testing.T) {
			check := func(fault float64) error {
				p := &prior{fault: fault}
				test.build(p)
				return testkit.Measure(t, testkit.Begin(t, test.sampler(&p.Graph)), test.draws, p.moments).AgainstZero()
			}
			if err := check(1); err != nil {
				t.Error(err)
			}
			if check(1.1) == nil {
				t.Error("scales a tenth too large went unnoticed")
			}
		})
	}
}

// pairs has independent pairs of a count's log mean and a neighbour, so that its moments are known.
func pairs(n int, fault float64) (*factorgraph.Graph, testkit.Truth) {
	energy := func(x, y expr.Expr, fault float64) expr.Expr {
		return expr.Sum(law.Poisson(3, expr.Mul(fault, expr.Exp(x))), law.Laplace(y, x, 1), law.Normal(y, 0, 1))
	}
	pair := energy(of(0), of(1), 1)
	known := testkit.Integrate(pair.At, []float64{-6, -6}, []float64{4, 6}, 500)
	g, truth := new(factorgraph.Graph), testkit.Truth{}
	for range n {
		g.Factor(energy(of(g.Variable(0)), of(g.Variable(0)), fault))
		truth.Mean, truth.SD = append(truth.Mean, known.Mean...), append(truth.SD, known.SD...)
	}
	return g, truth
}

func TestControlVariatesSharpenTheMeanAndReportHonestErrors(t *testing.T) {
	testkit.Statistical(t)
	t.Parallel()
	const n, draws = 600, 400
	score := func(fault float64) (squares, gain float64) {
		g, truth := pairs(n, fault)
		r := testkit.Must(chain.Run(t.Context(), auto.Sampler{Model: g}, chain.Settings{Draws: draws, Workers: 1}))
		for i, mean := range truth.Mean {
			squares += math.Pow((r.Mean[i]-mean)/r.MCSE[i], 2) / (2 * n)
		}
		return squares, r.PooledESS / draws
	}
	// The errors come from about 12 batches, so the scores have Student's variance. Their mean is known to √(2·1.4/n).
	const expected, tolerance = 11. / 9, 4 * 0.07 * 11. / 9
	if squares, gain := score(1); math.Abs(squares-expected) > tolerance || gain < 4 {
		t.Errorf("the mean squared score is %.2f, and a draw is worth %.1f", squares, gain)
	}
	if squares, _ := score(1.03); squares < expected+tolerance {
		t.Error("a mean 3% too large went unnoticed")
	}
}
