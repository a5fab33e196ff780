package prior

import (
	"math"
	"slices"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
)

// A Quadratic replaces each factor w·|d| by Λ·|d|²/2, with the Λ that gives it the same force on average.
type Quadratic struct {
	*evaluator
	// norms has weights of its own, which an estimate may change.
	norms []Norm
	// curvatures holds each norm's Λ, in the field's units. The weights of curved are a copy.
	curvatures [][]float32
	curved     *sites
}

// NewQuadratic starts from the curvature that each norm would have with no data, which is the most.
func (e *evaluator) NewQuadratic() energy.Quadratic {
	q := &Quadratic{evaluator: e, norms: slices.Clone(e.norms), curved: e.newSites(e.bounds, true)}
	q.curved.place(e.grid, box.Point{})
	for k, n := range e.norms {
		curvature := make([]float32, e.grid.Pixels())
		for at := range curvature {
			w := e.weight(k) * n.at(at)
			curvature[at] = w * w * float32(n.d.SquaredMeanLength()*float64(len(e.norms)))
		}
		q.curvatures = append(q.curvatures, curvature)
		q.adopt(k)
	}
	return q
}

func (q *Quadratic) adopt(k int) {
	q.curved.gather(k, q.grid, q.bounds, q.curvatures[k], q.norms[k].edges)
}

// Moments are those of a norm's differences d, at each pixel and in the field's units.
type Moments struct {
	// Squares is |Ed|², and Variances E|d − Ed|².
	Squares, Variances []float64
	shortness          float64
}

// Length returns about E|d|. It is right where either of the two outweighs the other.
func (m *Moments) Length(at int) float64 {
	return math.Sqrt(m.Squares[at] + m.shortness*m.Variances[at])
}

// Measure returns norm k's moments, from the Gaussian's mean and one draw less the mean.
func (q *Quadratic) Measure(k int, mean, deviation []float32) *Moments {
	n := &q.norms[k]
	m := &Moments{n.squares(q.grid, mean), n.squares(q.grid, deviation), n.d.SquaredMeanLength()}
	// One draw is noisy. Λ·|d|² is a share of a degree of freedom, and so varies slowly enough to be smoothed.
	const window = 2
	for at, c := range q.curvatures[k] {
		m.Variances[at] *= float64(c)
	}
	q.grid.Smooth(m.Variances, window)
	for at, c := range q.curvatures[k] {
		m.Variances[at] /= float64(c) + sharp
	}
	return m
}

// Reweigh gives norm k another weight, with edges if it had any, and sets Λ to w·E|d|/E|d|².
func (q *Quadratic) Reweigh(k int, w Weight, m *Moments) {
	q.norms[k].Weight = w
	for at, square := range m.Squares {
		if whole := square + m.Variances[at]; whole > 0 {
			q.curvatures[k][at] = w.at(at) * float32(w.Typical*q.unit*m.Length(at)/whole)
		}
	}
	q.adopt(k)
}

// Refit implements energy.Quadratic.
func (q *Quadratic) Refit(mean, deviation []float32) {
	for k, n := range q.norms {
		q.Reweigh(k, n.Weight, q.Measure(k, mean, deviation))
	}
}

// AddProduct implements energy.Quadratic.
func (q *Quadratic) AddProduct(w *energy.Window, c float32) {
	var f vec.Factors
	factors := q.limits.Reach.Touching(w.Pixels)
	for k, flow := range *q.flows.Of(w.Worker) {
		q.norms[k].d.Apply(flow, w.X.Corner(factors), q.curved.describe(&f, k, factors))
		q.norms[k].addAdjoint(&w.Sum, c, flow, factors.Min())
	}
}

// AddGradient implements energy.Quadratic.
func (q *Quadratic) AddGradient(w *energy.Window, c float32) { q.AddProduct(w, c) }

// AddRowSums implements energy.Quadratic. Edges only weaken a norm, so it leaves them out.
func (q *Quadratic) AddRowSums(dst []float32, c float32) {
	for k, n := range q.norms {
		for _, touch := range n.d.Touches {
			sum := 0.0
			for i, component := range n.d.Components {
				sum += math.Abs(float64(touch.Coefficients[i])) * size(component)
			}
			pixels := q.grid.Bounds().Add(touch.At).Intersect(q.grid.Bounds())
			for first := range pixels.Rows {
				row := q.grid.Run(dst, first, pixels.Dx())
				vec.Blend(row, 1, row, c*float32(sum), q.grid.Run(q.curvatures[k], first.Sub(touch.At), len(row)), 0, row)
			}
		}
	}
}

// Sync implements energy.Quadratic.
func (q *Quadratic) Sync(c *codec.Codec) {
	for k, curvature := range q.curvatures {
		c.Singles(curvature)
		q.adopt(k)
	}
}
