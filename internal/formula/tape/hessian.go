package tape

import (
	"math"

	"example.com/carom/internal/formula/interval"
	"example.com/carom/internal/formula/sparse"
	"example.com/carom/internal/formula/symbolic"
)

// The curvature of a node of more than widest variables is kept as a whole vector or, if there are more than mostRank
// such nodes, only on the diagonal.
const widest, mostRank = 256, 128

// A Hessian is a positive semidefinite stand-in for a tape's second derivatives: that of Gauss and Newton, in which
// each node adds its own curvature, where that is positive, along the gradient of its argument. Kinks are rounded off.
// It only ever chooses velocities and proposals, so its errors cost time and no bias.
type Hessian struct {
	sparse.Pattern
	tape *Tape
	// The gradients of the cells' arguments, by cell.
	starts, variables []int32
	gradients         []float64
	// uses lists, by variable, the curved cells whose arguments depend on it.
	useStarts  []int32
	uses       []use
	wide       []int32 // the curved cells that are wider than widest
	twins      []int32 // by cell: that of a binary operation's second argument, or zero
	curvatures []float64
	work       []float64
}

type use struct{ cell, at int32 }

// NewHessian finds the pattern.
func NewHessian(t *Tape) *Hessian {
	n, cells := len(t.Moving), len(t.costs)
	h := &Hessian{
		tape: t, starts: make([]int32, n+1, cells+1),
		twins: make([]int32, cells), curvatures: make([]float64, cells), work: make([]float64, n),
	}
	h.findGradients()
	h.findUses()
	if len(h.wide) <= mostRank && len(h.wide)*n <= 4*t.Size() {
		h.Rank = len(h.wide)
	}
	listed := make([]int32, n)
	h.Starts, h.Columns = make([]int32, 1, n+1), make([]int32, 0, n+len(h.uses))
	for i := range int32(n) {
		listed[i], h.Columns = i+1, append(h.Columns, i)
		for _, u := range h.uses[h.useStarts[i]:h.useStarts[i+1]] {
			variables, _ := h.gradientOf(u.cell)
			for _, j := range variables {
				if listed[j] != i+1 {
					listed[j], h.Columns = i+1, append(h.Columns, j)
				}
			}
		}
		h.Starts = append(h.Starts, int32(len(h.Columns)))
	}
	return h
}

func (h *Hessian) gradientOf(cell int32) (variables []int32, gradient []float64) {
	from, to := h.starts[cell], h.starts[cell+1]
	return h.variables[from:to], h.gradients[from:to]
}

func (h *Hessian) findGradients() {
	t, n := h.tape, int32(len(h.tape.Moving))
	listed := make([]int, n)
	h.variables = make([]int32, 0, len(t.sources))
	for _, c := range t.columns {
		for cell := c.first; cell < c.end; cell++ {
			if c.Op.Binary() && 2*cell < c.first+c.end {
				h.twins[cell] = int32(cell + (c.end-c.first)/2)
			}
			list := func(variables ...int32) {
				for _, v := range variables {
					if listed[v] != cell {
						listed[v], h.variables = cell, append(h.variables, v)
					}
				}
			}
			sources, _ := t.termsOf(cell, cell+1)
			for _, source := range sources {
				if source < n {
					list(source)
				}
				for ; source >= n; source = h.twins[source] {
					list(h.variables[h.starts[source]:h.starts[source+1]]...)
				}
			}
			h.starts = append(h.starts, int32(len(h.variables)))
		}
	}
	h.gradients = make([]float64, len(h.variables))
}

func (h *Hessian) findUses() {
	narrow := make([]int32, 0, len(h.curvatures))
	for _, c := range h.tape.columns {
		for cell := int32(c.first); cell < int32(c.end) && c.Op != symbolic.Product && c.Op != symbolic.Identity; cell++ {
			if variables, _ := h.gradientOf(cell); len(variables) > widest {
				h.wide = append(h.wide, cell)
			} else {
				narrow = append(narrow, cell)
			}
		}
	}
	h.useStarts, h.uses = sparse.ByRow(len(h.tape.Moving), func(visit func(variable int32, u use)) {
		for _, cell := range narrow {
			for at := h.starts[cell]; at < h.starts[cell+1]; at++ {
				visit(h.variables[at], use{cell, at})
			}
		}
	})
}

// Work is about the number of multiplications that Set takes.
func (h *Hessian) Work() (work int) {
	for _, u := range h.uses {
		work += int(h.starts[u.cell+1] - h.starts[u.cell])
	}
	return work + 2*len(h.variables) + h.Rank*h.Rank*h.Size()
}

// Wide returns how many terms there are in the arguments of very many variables. Every tile must add those up anew.
func (h *Hessian) Wide() (terms int) {
	for cell := range h.curvatures {
		if variables, _ := h.gradientOf(int32(cell)); len(variables) > widest {
			terms += len(variables)
		}
	}
	return terms
}

// Set fills a matrix of the pattern, at the position where the tape's Gradient was last called.
func (h *Hessian) Set(matrix []float64) {
	h.differentiate()
	h.bend()
	work := h.work
	for i := range work {
		for _, u := range h.uses[h.useStarts[i]:h.useStarts[i+1]] {
			variables, gradient := h.gradientOf(u.cell)
			scale := h.curvatures[u.cell] * h.gradients[u.at]
			for e, j := range variables {
				work[j] += scale * gradient[e]
			}
		}
		for at := h.Starts[i]; at < h.Starts[i+1]; at++ {
			matrix[at], work[h.Columns[at]] = work[h.Columns[at]], 0
		}
	}
	clear(matrix[len(h.Columns):])
	for k, cell := range h.wide {
		variables, gradient := h.gradientOf(cell)
		root := math.Sqrt(h.curvatures[cell])
		for e, i := range variables {
			if x := root * gradient[e]; h.Rank > 0 {
				h.Vector(matrix, k)[i] = x
			} else {
				matrix[h.Starts[i]] += x * x
			}
		}
	}
}

// differentiate finds the arguments' gradients, in forward mode.
func (h *Hessian) differentiate() {
	t, n, work := h.tape, int32(len(h.tape.Moving)), h.work
	for cell := int(n); cell < len(t.values); cell++ {
		sources, weights := t.termsOf(cell, cell+1)
		variables, gradient := h.gradientOf(int32(cell))
		if cell < t.linearEnd && len(variables) == len(sources) {
			copy(gradient, weights)
			continue
		}
		for e, source := range sources {
			if source < n {
				work[source] += weights[e]
			}
			for ; source >= n; source = h.twins[source] {
				variables, gradient := h.gradientOf(source)
				for k, v := range variables {
					work[v] += weights[e] * t.partials[source] * gradient[k]
				}
			}
		}
		for e, v := range variables {
			gradient[e], work[v] = work[v], 0
		}
	}
}

// bend finds each node's curvature.
func (h *Hessian) bend() {
	t := h.tape
	for k := range t.columns {
		c := &t.columns[k]
		adjoints, arguments, partials, curvatures := c.of(t.adjoints), c.of(t.arguments), c.of(t.partials), c.of(h.curvatures)
		for i, adjoint := range adjoints {
			var curvature float64
			switch c.Op {
			case symbolic.Product, symbolic.Identity:
			case symbolic.Square:
				curvature = 2 * adjoint
			case symbolic.Exp:
				curvature = adjoint * partials[i]
			case symbolic.Softplus:
				curvature = adjoint * partials[i] * (1 - partials[i])
			case symbolic.Abs:
				curvature = kinkCurvature(adjoint, arguments[i])
			case symbolic.Hypot: // which is curved only across its argument, and so by half in either
				curvature = kinkCurvature(adjoint, t.values[c.first+i%(len(adjoints)/2)]) * 0.7
			case symbolic.Ramp:
				curvature = kinkCurvature(adjoint/2, arguments[i])
			default:
				curvature = adjoint * c.Over(interval.Point(arguments[i])).Bend.High
			}
			if !(curvature > 0 && curvature <= math.MaxFloat64) {
				curvature = 0
			}
			curvatures[i] = curvature
		}
	}
}

// kinkCurvature stands for that of weight·|x|. Its mean over the Laplace law of that energy is about weight², as the true one's is.
func kinkCurvature(weight, x float64) float64 {
	const rounding = 0.4
	return weight * math.Abs(weight) / math.Sqrt(weight*x*weight*x+rounding*rounding)
}
