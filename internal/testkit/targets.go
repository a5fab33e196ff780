package testkit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/lbps"
)

// A term is a factor of sums of two variables.
type term struct {
	factor factorgraph.Factor
	inputs [][2]float64
}

var first, second, difference = [2]float64{1, 0}, [2]float64{0, 1}, [2]float64{1, -1}

func on(f factorgraph.Factor, inputs ...[2]float64) term { return term{f, inputs} }

// A span is a variable's range, or else one that holds all of its mass.
type span struct {
	low, high float64
	add       func(*factorgraph.Graph, span) factorgraph.Variable
}

func free(reach float64) span {
	return span{-reach, reach, func(g *factorgraph.Graph, _ span) factorgraph.Variable { return g.Variable(0.1) }}
}

func between(low, high float64) span {
	return span{low, high, func(g *factorgraph.Graph, s span) factorgraph.Variable {
		return g.Bounded((s.low+s.high)/2, s.low, s.high)
	}}
}

func positive(reach float64) span {
	return span{0, reach, func(g *factorgraph.Graph, _ span) factorgraph.Variable { return g.Bounded(1, 0, math.Inf(1)) }}
}

var angle = span{0, 2 * math.Pi, func(g *factorgraph.Graph, _ span) factorgraph.Variable { return g.Circular(-1) }}

func energyOf(terms []term) func([]float64) float64 {
	var inputs []float64
	return func(x []float64) (energy float64) {
		for _, t := range terms {
			inputs = inputs[:0]
			for _, weights := range t.inputs {
				inputs = append(inputs, floats.Dot(weights[:], x))
			}
			energy += t.factor.Value(inputs)
		}
		return energy
	}
}

func graphOf(a, b span, terms []term) *factorgraph.Graph {
	g := new(factorgraph.Graph)
	x := []factorgraph.Variable{a.add(g, a), b.add(g, b)}
	for _, t := range terms {
		var inputs []factorgraph.Input
		for _, weights := range t.inputs {
			inputs = append(inputs, factorgraph.Dot(weights[:], x))
		}
		g.Add(t.factor, inputs...)
	}
	return g
}

// pair builds a graph of two variables, and finds its moments from the factors' values alone.
func pair(name string, a, b span, terms ...term) Target {
	return Target{
		Name:  name,
		Graph: graphOf(a, b, terms),
		Truth: Integrate(energyOf(terms), []float64{a.low, b.low}, []float64{a.high, b.high}, 400),
	}
}

func smallTargets() []Target {
	unit := factor.Gaussian{SD: 1}
	nuclear := pair("nuclear norm", free(6), free(6), on(unit, first), on(factor.Gaussian{Mean: 1, SD: 1}, second),
		on(factor.NuclearNorm{Rows: 2, Cols: 2, Weight: 0.5}, first, second, [2]float64{}, difference))
	nuclear.Costly = true
	return []Target{
		nuclear,
		pair("absolute difference", free(7), free(7), on(unit, first),
			on(factor.Gaussian{Mean: 1, SD: 1}, second), on(factor.Laplace{Scale: 0.7}, difference)),
		pair("group norm", free(10), free(10), on(factor.GroupNorm{Weight: 2}, first, [2]float64{0.5, 1}),
			on(factor.Gaussian{Mean: 2, SD: 2}, second)),
		pair("Huber and Student", free(10), free(12), on(factor.Huber{Centre: 1, Scale: 0.5, Threshold: 0.8}, first),
			on(factor.StudentT{Centre: 2, Scale: 0.7, Nu: 3}, difference), on(factor.Gaussian{SD: 2}, second)),
		pair("Poisson", free(8), free(8), on(factor.Poisson{Count: 3}, first),
			on(factor.Poisson{Offset: -1}, difference), on(unit, second)),
		pair("Bessel-K", free(6), free(12), on(factor.BesselK{P: 0.002, Epsilon: 0.1}, first),
			on(factor.Gaussian{Mean: 1, SD: 1}, first),
			on(factor.BesselK{P: 2.5, Epsilon: 0.1}, difference), on(factor.Gaussian{SD: 2}, second)),
		pair("walls", between(-0.5, 1), positive(14), on(factor.Laplace{Centre: 0.2, Scale: 1}, difference),
			on(factor.Gaussian{SD: 3}, second)),
		pair("angles", angle, angle, on(VonMises{Mean: 6, Concentration: 1.5}, first),
			on(VonMises{Mean: 1, Concentration: 2}, difference)),
		pair("own convex factors", positive(16), free(10), on(GammaPrior{Shape: 3}, first),
			on(softMax{}, second, difference), on(factor.Gaussian{SD: 2}, second)),
		pair("own event times", free(7), free(7), on(onlyTimed{unit}, first),
			on(onlyTimed{factor.Laplace{Centre: 1, Scale: 1}}, difference), on(unit, second)),
	}
}

// RegressionTarget returns a robust, logistic and linear regression on two coefficients, with so many observations.
func RegressionTarget(observations int) Target {
	data := Noise(observations, 3, 5)
	terms := []term{on(factor.Laplace{Scale: 1}, first), on(factor.Gaussian{SD: 2}, second)}
	for i := range observations {
		row, noise := [2]float64{1, data.At(i, 0)}, data.At(i, 1)
		y := 0.2 - row[1] + 2*noise
		terms = append(terms, on([]factorgraph.Factor{
			factor.Logistic{Label: y > 0}, factor.Gaussian{Mean: y, SD: 2},
			factor.StudentT{Centre: y, Scale: 2, Nu: 4}, factor.Huber{Centre: y, Scale: 2, Threshold: 1},
		}[i%4], row))
	}
	return pair("regression", free(4), free(4), terms...)
}

// wideTarget has a factor of so many terms that Zig-Zag uses its Lipschitz constant.
func wideTarget() Target {
	const repeats = 40
	target := pair("wide factor", free(8), free(8), on(factor.Gaussian{SD: 1}, first),
		on(factor.Gaussian{SD: 1.5}, second), on(factor.Logistic{}, [2]float64{2, -1}))
	target.Graph = graphOf(free(8), free(8), []term{on(factor.Gaussian{SD: 1}, first), on(factor.Gaussian{SD: 1.5}, second)})
	var weights []float64
	var variables []factorgraph.Variable
	for range repeats {
		weights, variables = append(weights, 2.0/repeats, -1.0/repeats), append(variables, 0, 1)
	}
	target.Graph.Add(factor.Logistic{}, factorgraph.Dot(weights, variables))
	return target
}

// An Orbit is a posterior for the Hamiltonian sampler.
type Orbit struct {
	Sampler chain.Sampler
	Truth   Truth
}

// OrbitTarget returns a Gaussian times three Lipschitz factors. The sampler's kinks are fault times too steep.
func OrbitTarget(fault float64) Orbit {
	terms := func(steepness float64) []term {
		return []term{
			on(factor.Laplace{Scale: 0.5 / steepness}, difference), on(factor.Logistic{}, second),
			on(factor.GroupNorm{Weight: 2 * steepness}, first, second),
		}
	}
	whole := pair("", free(7), free(7), append(terms(1), on(factor.Gaussian{Mean: 1, SD: 1}, first),
		on(factor.Gaussian{Mean: -1, SD: 2}, second))...)
	return Orbit{
		lbps.Hamiltonian{Model: graphOf(free(7), free(7), terms(fault)), Mean: []float64{1, -1}, SD: []float64{1, 2}},
		whole.Truth,
	}
}

// VonMises is a factor of an angle, with a bound.
type VonMises struct{ Mean, Concentration float64 }

// Value implements factorgraph.Factor.
func (m VonMises) Value(x []float64) float64 { return -m.Concentration * math.Cos(x[0]-m.Mean) }

// Gradient implements factorgraph.Factor.
func (m VonMises) Gradient(grad, x []float64) { grad[0] = m.Concentration * math.Sin(x[0]-m.Mean) }

// Bound implements factorgraph.Bounded.
func (m VonMises) Bound(x, v, w []float64) factorgraph.Bound {
	return factorgraph.Bound{Rate: w[0] * m.Concentration * math.Sin(x[0]-m.Mean), Slope: m.Concentration * math.Abs(w[0]*v[0])}
}

// GammaPrior is convex above zero only, and infinitely steep there.
type GammaPrior struct{ Shape float64 }

// Value implements factorgraph.Factor.
func (g GammaPrior) Value(x []float64) float64 { return x[0] - (g.Shape-1)*math.Log(x[0]) }

// Gradient implements factorgraph.Factor.
func (g GammaPrior) Gradient(grad, x []float64) { grad[0] = 1 - (g.Shape-1)/x[0] }

// Convex implements factorgraph.Convex.
func (GammaPrior) Convex() {}

// softMax is a convex factor of several inputs.
type softMax struct{}

// Value implements factorgraph.Factor.
func (softMax) Value(x []float64) float64 { return floats.LogSumExp(x) }

// Gradient implements factorgraph.Factor.
func (softMax) Gradient(grad, x []float64) {
	total := floats.LogSumExp(x)
	for i := range x {
		grad[i] = math.Exp(x[i] - total)
	}
}

// Convex implements factorgraph.Convex.
func (softMax) Convex() {}

// onlyTimed hides a factor's other promises.
type onlyTimed struct{ factorgraph.Timed }

// A Bowl is the smooth term Σ bowl[i]·x[i]²/2.
type Bowl []float64

// Value implements langevin.Smooth.
func (b Bowl) Value(x []float64) float64 {
	v := mat.NewVecDense(len(x), x)
	return mat.Inner(v, mat.NewDiagDense(len(b), b), v) / 2
}

// Gradient implements langevin.Smooth.
func (b Bowl) Gradient(grad, x []float64) { floats.MulTo(grad, b, x) }
