package prior

import (
	"image"
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/energy"
	"example.com/carom/internal/grid"
	"example.com/carom/internal/vec"
)

// A quadratic replaces each factor w·|d| by Λ·|d|²/2, with the Λ that gives it the same force on average.
type quadratic struct {
	*field
	// curvatures holds each norm's Λ, in the field's units. The weights of curved are a copy.
	curvatures [][]float32
	curved     *sites
}

// NewQuadratic starts from the curvature that each norm would have with no data, which is the most.
func (e *field) NewQuadratic() energy.Quadratic {
	q := &quadratic{field: e, curved: e.newSites(e.bounds)}
	q.curved.place(e.grid, image.Point{})
	for k, n := range e.norms {
		curvature := make([]float32, e.grid.Pixels())
		for at := range curvature {
			w := e.weight(k) * n.at(at)
			curvature[at] = w * w * float32(n.d.SquaredMeanLength()*float64(len(e.norms)))
		}
		q.curvatures, q.curved.weights[k] = append(q.curvatures, curvature), newMap(e.bounds)
	}
	q.adopt()
	return q
}

func (q *quadratic) adopt() {
	for k, curvature := range q.curvatures {
		q.grid.Gather(q.curved.weights[k].Corner(q.bounds), curvature, q.bounds)
	}
}

func (q *quadratic) Refit(mean, deviation []float32) {
	for k, n := range q.norms {
		squares, variances := make([]float64, len(mean)), make([]float64, len(mean))
		q.grid.AddSquares(squares, 1, n.d, mean)
		q.grid.AddSquares(variances, 1, n.d, deviation)
		curvature, shortness := q.curvatures[k], n.d.SquaredMeanLength()
		smoothVariances(q.grid, variances, curvature)
		for at, square := range squares {
			if whole := square + variances[at]; whole > 0 {
				// Λ = w·E|d|/E|d|²
				curvature[at] = q.weight(k) * n.at(at) * float32(math.Sqrt(square+shortness*variances[at])/whole)
			}
		}
	}
	q.adopt()
}

// smoothVariances takes the noise out of one draw's squares. It averages Λ·|d|², which
// is a share of a degree of freedom and so varies slowly, whatever the weights do.
func smoothVariances(g grid.Grid, squares []float64, curvature []float32) {
	const window = 2
	for at, c := range curvature {
		squares[at] *= float64(c)
	}
	g.Smooth(squares, window)
	for at, c := range curvature {
		squares[at] /= float64(c) + sharp
	}
}

func (q *quadratic) AddProduct(w *energy.Window, c float32) {
	var f vec.Factors
	factors := q.limits.Reach.Touching(w.Pixels)
	for k, flow := range *q.flows.Of(w.Worker) {
		q.norms[k].d.Apply(flow, w.X.Corner(factors), q.curved.describe(&f, k, factors))
		q.norms[k].addAdjoint(&w.Sum, c, flow, factors.Min)
	}
}

func (q *quadratic) AddPull(w *energy.Window, c float32) { q.AddProduct(w, c) }

func (q *quadratic) AddRowSums(dst []float32, c float32) {
	for k, n := range q.norms {
		for _, touch := range n.d.Touches {
			sum := 0.0
			for i, component := range n.d.Components {
				sum += math.Abs(float64(touch.Coefficients[i])) * size(component)
			}
			pixels := q.grid.Bounds().Add(touch.At).Intersect(q.grid.Bounds())
			for i := range pixels.Dy() {
				row := q.grid.Row(dst, pixels, i)
				vec.Blend(row, 1, row, c*float32(sum), q.grid.Row(q.curvatures[k], pixels.Sub(touch.At), i), 0, row)
			}
		}
	}
}

func (q *quadratic) Sync(c *codec.Codec) {
	for _, curvature := range q.curvatures {
		c.Singles(curvature)
	}
	if c.Reading() {
		q.adopt()
	}
}
