package factor

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/factorgraph"
)

// Laplace is |x − Centre|/Scale.
type Laplace struct{ Centre, Scale float64 }

// Value implements factorgraph.Factor.
func (l Laplace) Value(x []float64) float64 { return math.Abs(x[0]-l.Centre) / l.Scale }

// Gradient implements factorgraph.Factor.
func (l Laplace) Gradient(grad, x []float64) { grad[0] = sign(x[0]-l.Centre) / l.Scale }

// EventTime implements factorgraph.Timed. The rate is constant on each side of the kink.
func (l Laplace) EventTime(x, v, w []float64, mass float64) float64 {
	offset := x[0] - l.Centre
	wait, kink := mass*l.Scale/math.Abs(w[0]), math.Inf(1)
	if offset*v[0] < 0 || offset == 0 && v[0] != 0 {
		kink = math.Abs(offset / v[0])
	}
	switch rising := w[0]*offset > 0; {
	case rising && wait <= kink:
		return wait
	case !rising && w[0]*v[0] > 0:
		return kink + wait
	}
	return math.Inf(1)
}

// Bound implements factorgraph.Bounded.
func (l Laplace) Bound(x, v, w []float64) factorgraph.Bound {
	offset := x[0] - l.Centre
	// Rounding can put an input that is all but at the kink on its other side.
	if offset*v[0] >= 0 && math.Abs(offset) > 1e-9*(l.Scale+math.Abs(l.Centre)) {
		return factorgraph.Bound{Rate: w[0] * sign(offset) / l.Scale}
	}
	return factorgraph.Bound{Rate: math.Abs(w[0]) / l.Scale}
}

// Lipschitz implements factorgraph.Lipschitz.
func (l Laplace) Lipschitz() float64 { return 1 / l.Scale }

// Check implements factorgraph.Checked.
func (l Laplace) Check(inputs int) error {
	return checkScalar(inputs, parameter{"Centre", l.Centre}, parameter{"Scale", l.Scale})
}

// GroupNorm is Weight·‖x‖₂, of any number of inputs: a group lasso's penalty or,
// of two differences, a term of isotropic total variation.
type GroupNorm struct{ Weight float64 }

// Value implements factorgraph.Factor.
func (g GroupNorm) Value(x []float64) float64 { return g.Weight * floats.Norm(x, 2) }

// Gradient implements factorgraph.Factor.
func (g GroupNorm) Gradient(grad, x []float64) {
	if norm := floats.Norm(x, 2); norm != 0 {
		floats.ScaleTo(grad, g.Weight/norm, x)
	} else {
		clear(grad)
	}
}

// Lipschitz implements factorgraph.Lipschitz.
func (g GroupNorm) Lipschitz() float64 { return g.Weight }

// Check implements factorgraph.Checked.
func (g GroupNorm) Check(int) error { return checkPositive(parameter{"Weight", g.Weight}) }

func sign(x float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Copysign(1, x)
}
