package factorgraph

import (
	"math"
	"slices"

	"example.com/carom/internal/formula/interval"
	"example.com/carom/internal/formula/symbolic"
)

// A formula is a factor that was given as an expression. In a Graph it has only its energy, and no
// inputs: the samplers that take a factor at a time have it compiled, and the others never pay for that.
type formula struct {
	energy symbolic.Expr
	*symbolic.Single
	ranges []interval.Interval // by input
}

// compiled returns the graph with each formula made an ordinary factor.
func (g *Graph) compiled() *Graph {
	if !slices.ContainsFunc(g.factors, isFormula) {
		return g
	}
	c := &Graph{variables: g.variables}
	for i, f := range g.factors {
		if source, ok := f.(*formula); ok {
			ready := &formula{Single: symbolic.NewSingle(source.energy)}
			for _, variable := range ready.Inputs {
				ready.ranges = append(ready.ranges, g.rangeOf(int(variable)))
				if g.variables[variable].circular {
					ready.ranges[len(ready.ranges)-1] = interval.Line
				}
				c.terms = append(c.terms, term{variable, 1})
				c.termEnds = append(c.termEnds, int32(len(c.terms)))
			}
			f = ready
		}
		for terms := range g.inputsOf(i) {
			c.terms = append(c.terms, terms...)
			c.termEnds = append(c.termEnds, int32(len(c.terms)))
		}
		c.factors, c.inputEnds = append(c.factors, f), append(c.inputEnds, int32(len(c.termEnds)))
	}
	return c
}

func isFormula(f Factor) bool {
	_, ok := f.(*formula)
	return ok
}

// Bound implements Bounded, by interval arithmetic over a span in which few proposals are expected.
func (f *formula) Bound(x, v, w []float64) Bound {
	const mostMass = 2
	for span := 1.0; ; span /= 4 {
		rate := f.MostRate(w, func(k int) interval.Interval {
			path := interval.Hull(x[k], x[k]+span*v[k]) // a wall would end it
			return interval.Interval{Low: max(path.Low, f.ranges[k].Low), High: min(path.High, f.ranges[k].High)}
		})
		if span*rate <= mostMass && !math.IsInf(rate, -1) || span < instant {
			if f.crowdsAWall(x, v) {
				rate = math.NaN()
			}
			return Bound{Rate: rate, Horizon: span}
		}
	}
}

// crowdsAWall reports whether the density rises so steeply toward a wall, as that of a gamma law
// of a small shape does, that the margin in which variables turn would hold a part of the mass.
func (f *formula) crowdsAWall(x, v []float64) bool {
	const near, steepest = 1e-8, 0.6
	for k, speed := range v {
		wall := f.ranges[k].Low
		if speed < 0 {
			wall = f.ranges[k].High
		}
		if math.Abs(x[k]-wall) < near*math.Abs(speed) {
			nearer, grad := slices.Clone(x), make([]float64, len(x))
			nearer[k] = wall + math.Copysign(max(1e-30*math.Abs(speed), 1e-14*math.Abs(wall)), speed)
			if f.Gradient(grad, nearer); (nearer[k]-wall)*grad[k] > steepest {
				return true
			}
		}
	}
	return false
}
