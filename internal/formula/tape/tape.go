// Package tape evaluates the part of an energy that some variables move, with its gradient,
// its curvature and a proven bound on its rate along a ray.
//
// A tape has a cell for each of those variables and for each node that depends on them. A node's
// argument is a weighted sum of earlier cells. Nodes of one kind form a column, which one loop evaluates.
// Whatever depends only on the other variables is worked out once, by Load, and folded into the weights.
package tape

import (
	"math"

	"example.com/carom/internal/formula/symbolic"
	"example.com/carom/internal/numeric/vec"
)

// A Tape is an energy as a function of some variables, and a point on it. It serves one goroutine at a time.
type Tape struct {
	// Moving lists the variables. Vectors are in this order.
	Moving []int32

	columns []column
	// The arguments of cells below linearEnd are sums of variables alone, so they move in straight lines.
	linearEnd int
	// enclosed means that some column needs interval arithmetic.
	enclosed bool
	// starts indexes sources and weights by cell.
	starts, sources []int32
	// costs are the cells' weights in the energy.
	weights, offsets, costs []float64
	held                    held

	Workspace
}

// A Workspace holds a tape's point. Many small tapes can take turns in one, which then stays in the cache.
type Workspace struct {
	// By cell. A partial is a node's derivative by the cell's argument, and an adjoint the energy's by the cell.
	values, arguments, partials, adjoints []float64
	// speeds are those of the variables and of the linear arguments.
	speeds []float64
	jets   []jet
	places []int32
}

// Enter has the tape work in w, which may be new. Load must follow.
func (t *Tape) Enter(w *Workspace) *Tape {
	n := len(t.costs)
	if len(w.values) < n {
		room := func() []float64 { return make([]float64, n) }
		*w = Workspace{room(), room(), room(), room(), room(), nil, make([]int32, n)}
	}
	if t.enclosed && len(w.jets) < n {
		w.jets = make([]jet, len(w.values))
	}
	t.Workspace = Workspace{w.values[:n], w.arguments[:n], w.partials[:n], w.adjoints[:n], w.speeds[:n], w.jets, w.places}
	return t
}

// A column is the cells from first to end. The first half of a binary operation's hold the nodes
// and their first arguments, and the other half their second arguments.
type column struct {
	kind
	first, end int
}

type kind struct {
	symbolic.Function
	level int32
	// width is the number of terms in every argument, or zero if that varies.
	width int32
	// leaf means that the arguments are linear, and that only the energy uses the nodes.
	leaf bool
}

func (c *column) of(cells []float64) []float64 { return cells[c.first:c.end] }

// Size is about the number of operations in a gradient.
func (t *Tape) Size() int { return len(t.sources) + 2*len(t.costs) }

// Reads returns the other variables on which the tape depends.
func (t *Tape) Reads() []int32 { return t.held.variables }

// Load takes the values of all the variables.
func (t *Tape) Load(x []float64) {
	t.Hold(x)
	t.Gather(x)
}

// Hold takes only those that do not move. Settle must follow.
func (t *Tape) Hold(x []float64) { t.held.load(x) }

// Gather is Load for a point at which the other variables are as before.
func (t *Tape) Gather(x []float64) {
	for k, variable := range t.Moving {
		t.values[k] = x[variable]
	}
	t.Settle()
}

// Position returns the moving variables. Settle must follow any change to them.
func (t *Tape) Position() []float64 { return t.values[:len(t.Moving)] }

// Settle works out the linear arguments from the position.
func (t *Tape) Settle() {
	for k := range t.columns {
		if c := &t.columns[k]; c.level == 1 {
			t.findArguments(c)
		}
	}
}

// Store writes the position among all the variables.
func (t *Tape) Store(x []float64) {
	for k, variable := range t.Moving {
		x[variable] = t.values[k]
	}
}

// Velocity returns the direction of the ray. Aim must follow any change to it.
func (t *Tape) Velocity() []float64 { return t.speeds[:len(t.Moving)] }

// Aim works out the speeds of the linear arguments.
func (t *Tape) Aim() {
	for k := range t.columns {
		if c := &t.columns[k]; c.level == 1 {
			t.gather(c, c.of(t.speeds), t.speeds)
		}
	}
}

// Advance moves along the ray.
func (t *Tape) Advance(time float64) {
	n := len(t.Moving)
	vec.AddScaled64(t.values[:n], time, t.speeds)
	vec.AddScaled64(t.arguments[n:t.linearEnd], time, t.speeds[n:])
}

func (t *Tape) findArguments(c *column) {
	t.gather(c, c.of(t.arguments), t.values)
	vec.AddScaled64(c.of(t.arguments), 1, c.of(t.offsets))
}

// Energy returns the energy, less a part that the moving variables do not change.
func (t *Tape) Energy() float64 {
	t.evaluate(true)
	return vec.Dot64(t.costs, t.values)
}

// Gradient returns the gradient, which lasts until the next call.
func (t *Tape) Gradient() []float64 {
	t.evaluate(false)
	copy(t.adjoints, t.costs)
	for k := len(t.columns) - 1; k >= 0; k-- {
		c := &t.columns[k]
		if middle := (c.first + c.end) / 2; c.Op.Binary() {
			copy(t.adjoints[middle:c.end], t.adjoints[c.first:middle])
		}
		t.scatter(c)
	}
	return t.adjoints[:len(t.Moving)]
}

// evaluate finds the partials, and the values unless only the energy could want them.
func (t *Tape) evaluate(forEnergy bool) {
	for k := range t.columns {
		c := &t.columns[k]
		if c.level > 1 {
			t.findArguments(c)
		}
		arguments := c.of(t.arguments)
		values, partials := c.of(t.values)[:len(arguments)], c.of(t.partials)[:len(arguments)]
		switch onlySlopes := c.leaf && !forEnergy; {
		case c.Op.Binary():
			half := len(arguments) / 2
			for i, a := range arguments[:half] {
				values[i], partials[i], partials[half+i] = c.Op.Of(a, arguments[half+i])
			}
			clear(values[half:])
		case c.Op == symbolic.Square && onlySlopes:
			for i, a := range arguments {
				partials[i] = 2 * a
			}
		case c.Op == symbolic.Abs && onlySlopes:
			for i, a := range arguments {
				partials[i] = math.Copysign(1, a)
			}
		case c.Op == symbolic.Square:
			for i, a := range arguments {
				values[i], partials[i] = a*a, 2*a
			}
		case c.Op == symbolic.Abs:
			for i, a := range arguments {
				values[i], partials[i] = math.Abs(a), math.Copysign(1, a)
			}
		case c.Op == symbolic.Exp:
			vec.Exp64(values, arguments)
			copy(partials, values)
		case c.Op == symbolic.Softplus && onlySlopes:
			vec.Exp64(partials, arguments)
			for i, odds := range partials {
				partials[i] = 1 / (1 + 1/odds)
			}
		default:
			for i, a := range arguments {
				values[i], partials[i] = c.At(a)
			}
		}
	}
}

func (t *Tape) termsOf(first, end int) (sources []int32, weights []float64) {
	from, to := t.starts[first], t.starts[end]
	return t.sources[from:to], t.weights[from:to]
}

// gather sets dst to the weighted sums of src that a column's arguments are, without their offsets.
func (t *Tape) gather(c *column, dst, src []float64) {
	sources, weights := t.termsOf(c.first, c.end)
	switch c.width {
	case 1:
		for i, source := range sources {
			dst[i] = weights[i] * src[source]
		}
	case 2:
		for i := range dst {
			s, w := (*[2]int32)(sources[2*i:]), (*[2]float64)(weights[2*i:])
			dst[i] = w[0]*src[s[0]] + w[1]*src[s[1]]
		}
	default:
		for i := range dst {
			sources, weights := t.termsOf(c.first+i, c.first+i+1)
			sum := 0.0
			for e, source := range sources {
				sum += weights[e] * src[source]
			}
			dst[i] = sum
		}
	}
}

// scatter passes a column's adjoints back to the cells that its arguments are sums of.
func (t *Tape) scatter(c *column) {
	sources, weights := t.termsOf(c.first, c.end)
	all, own := t.adjoints, c.of(t.adjoints)
	partials := c.of(t.partials)[:len(own)]
	switch c.width {
	case 1:
		for i, source := range sources {
			all[source] += weights[i] * own[i] * partials[i]
		}
	case 2:
		for i, adjoint := range own {
			s, w, force := (*[2]int32)(sources[2*i:]), (*[2]float64)(weights[2*i:]), adjoint*partials[i]
			all[s[0]] += w[0] * force
			all[s[1]] += w[1] * force
		}
	default:
		for i, adjoint := range own {
			sources, weights := t.termsOf(c.first+i, c.first+i+1)
			force := adjoint * partials[i]
			for e, source := range sources {
				all[source] += weights[e] * force
			}
		}
	}
}
