package likelihood

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/forward"
)

// A gaussianQuadratic is the term itself.
type gaussianQuadratic struct {
	*gaussianEvaluator
	// rowSums bounds those of |HᵀWH|, at a precision of 1.
	rowSums []float32
	spread  forward.Pass
}

func (e *gaussianEvaluator) NewQuadratic() energy.Quadratic { return e.newQuadratic() }

func (e *gaussianEvaluator) newQuadratic() *gaussianQuadratic {
	gain := floats.Norm(e.Kernel.Weights, 1)
	sizes := e.field.NewTypicalAdjoint(e.Model, func(weight float64) float64 { return gain * math.Abs(weight) })
	q := &gaussianQuadratic{e, make([]float32, e.Pixels()), sizes}
	q.sumRows()
	return q
}

func (q *gaussianQuadratic) sumRows() {
	for _, p := range q.parts {
		vec.Multiply(q.spread.Input(p.reached), p.weights, p.weights, p.reached.Size())
		vec.Copy(q.Patch(q.rowSums).Corner(p.pixels), q.spread.Output(p.pixels), p.pixels.Size())
	}
}

// reweigh follows a change in the weights of an uneven term.
func (q *gaussianQuadratic) reweigh() {
	for _, p := range q.parts {
		q.Gather(p.weights, q.weights, p.reached)
	}
	q.sumRows()
}

func (q *gaussianQuadratic) AddProduct(w *energy.Window, c float32) {
	product, _ := q.unitGradient(w, 0)
	w.Add(c*q.precision, product)
}

func (q *gaussianQuadratic) AddGradient(w *energy.Window, c float32) {
	q.gaussianEvaluator.AddGradient(w, c, nil)
}

func (q *gaussianQuadratic) AddRowSums(dst []float32, c float32) {
	vec.Blend(dst, 1, dst, c*q.precision, q.rowSums, 0, dst)
}

func (*gaussianQuadratic) Sync(*codec.Codec) {}
