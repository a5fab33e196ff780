package sweep

import (
	"math"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/formula/symbolic"
)

// A coordinate is what the sampler moves, and has no walls. A variable with one wall is that wall plus or
// minus an exponential of its coordinate, and one with two is a sigmoid of it.
type coordinate symbolic.Unknown

func (c coordinate) walls() (below, above bool) {
	return !c.Circular && !math.IsInf(c.Range.Low, -1), !c.Circular && !math.IsInf(c.Range.High, 1)
}

func (c coordinate) transformed() bool {
	below, above := c.walls()
	return below || above
}

// start returns the coordinate of the variable's start.
func (c coordinate) start() (u float64) {
	below, above := c.walls()
	if below {
		u += math.Log(c.Start - c.Range.Low)
	}
	switch {
	case below && above:
		u -= math.Log(c.Range.High - c.Start)
	case above:
		u = math.Log(c.Range.High - c.Start)
	case !below:
		u = c.Start
	}
	return u
}

// variable returns a transformed variable in terms of its coordinate, and minus the logarithm of the Jacobian.
func (c coordinate) variable(u symbolic.Expr) (value, energy symbolic.Expr) {
	low, high, minus := symbolic.Constant(c.Range.Low), symbolic.Constant(c.Range.High), symbolic.Scale(-1, u)
	switch below, above := c.walls(); {
	case below && above:
		return symbolic.Sum(low, symbolic.Scale(c.Range.Width(), symbolic.Apply(symbolic.Sigmoid, u))),
			symbolic.Sum(symbolic.Apply(symbolic.Softplus, u), symbolic.Apply(symbolic.Softplus, minus))
	case below:
		return symbolic.Sum(low, symbolic.Apply(symbolic.Exp, u)), minus
	}
	return symbolic.Sum(high, symbolic.Scale(-1, symbolic.Apply(symbolic.Exp, u))), minus
}

// A chart takes coordinates to variables.
type chart struct {
	coordinates []coordinate
	// values holds the transformed variables' expressions, and transformed lists them.
	values      map[int32]symbolic.Expr
	transformed []int32
	jacobians   []symbolic.Expr
	ranges      []engine.Range // nil if none has a wall
	angles      bool           // whether there are any
}

func newChart(variables []symbolic.Unknown) *chart {
	c := &chart{values: map[int32]symbolic.Expr{}, coordinates: make([]coordinate, len(variables)), ranges: make([]engine.Range, len(variables))}
	for i, v := range variables {
		c.coordinates[i], c.ranges[i], c.angles = coordinate(v), engine.Range(v.Range), c.angles || v.Circular
		if coordinate(v).transformed() {
			value, energy := coordinate(v).variable(symbolic.Of(i))
			c.values[int32(i)], c.transformed, c.jacobians = value, append(c.transformed, int32(i)), append(c.jacobians, energy)
		}
	}
	if c.transformed == nil && !c.angles {
		c.ranges = nil
	}
	return c
}

// compile returns the energy of the coordinates.
func (c *chart) compile(energies []symbolic.Expr) *symbolic.Program {
	substitution := symbolic.Substitution{For: c.values}
	all := make([]symbolic.Expr, 0, len(energies)+len(c.jacobians))
	for _, e := range energies {
		all = append(all, substitution.In(e))
	}
	return symbolic.Compile(len(c.coordinates), append(all, c.jacobians...))
}

// variables sets dst to the variables at some coordinates.
func (c *chart) variables(dst, x []float64) {
	copy(dst, x)
	for _, i := range c.transformed {
		dst[i] = c.variable(i, x)
	}
}

func (c *chart) variable(i int32, x []float64) float64 {
	if value, ok := c.values[i]; ok {
		return min(c.ranges[i].High, symbolic.Value(value, x)) // against rounding
	}
	return x[i]
}

const turn = 2 * math.Pi

// wrap takes the angles back into their range.
func (c *chart) wrap(x []float64) {
	for i := range x {
		if c.coordinates[i].Circular {
			x[i] -= turn * math.Floor(x[i]/turn)
		}
	}
}
