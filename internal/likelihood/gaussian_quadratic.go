package likelihood

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/conv"
	"example.com/carom/internal/energy"
	"example.com/carom/internal/vec"
)

// A gaussianQuadratic is the term itself.
type gaussianQuadratic struct {
	*gaussianField
	// rowSums bounds those of |HᵀWH|, at a precision of 1.
	rowSums []float32
}

func (e *gaussianField) NewQuadratic() energy.Quadratic {
	q := &gaussianQuadratic{e, make([]float32, e.Pixels())}
	sizes, gain := e.Blur.Adjoint(), floats.Norm(e.Blur.Weights, 1)
	for k, weight := range sizes.Weights {
		sizes.Weights[k] = gain * math.Abs(weight)
	}
	spread := conv.New(sizes, e.parts[0].reached.Size(), conv.Valid)
	for _, p := range e.parts {
		vec.Multiply(spread.Input(p.reached), p.weights, p.weights, vec.SizeOf(p.reached))
		vec.Copy(e.Patch(q.rowSums).Corner(p.pixels), spread.Output(p.pixels), vec.SizeOf(p.pixels))
	}
	return q
}

func (*gaussianQuadratic) Refit(_, _ []float32) {}

func (q *gaussianQuadratic) AddProduct(w *energy.Window, c float32) {
	product, _ := q.slope(w, 0)
	w.Add(c*q.precision, product)
}

func (q *gaussianQuadratic) AddPull(w *energy.Window, c float32) { q.AddGradient(w, c, nil) }

func (q *gaussianQuadratic) AddRowSums(dst []float32, c float32) {
	vec.Blend(dst, 1, dst, c*q.precision, q.rowSums, 0, dst)
}

func (*gaussianQuadratic) Sync(*codec.Codec) {}
