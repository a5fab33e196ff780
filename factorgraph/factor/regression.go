package factor

import (
	"fmt"
	"math"

	"example.com/carom/factorgraph"
)

// Logistic is an observed yes or no, whose log odds are the input.
type Logistic struct{ Label bool }

// against returns the sign of the inputs that make the label unlikely.
func (l Logistic) against() float64 {
	if l.Label {
		return -1
	}
	return 1
}

// Value implements factorgraph.Factor.
func (l Logistic) Value(x []float64) float64 {
	z := l.against() * x[0]
	return max(z, 0) + math.Log1p(math.Exp(-math.Abs(z)))
}

func (l Logistic) slope(x float64) float64 { return l.against() / (1 + math.Exp(-l.against()*x)) }

// Gradient implements factorgraph.Factor.
func (l Logistic) Gradient(grad, x []float64) { grad[0] = l.slope(x[0]) }

// Bound implements factorgraph.Bounded.
func (l Logistic) Bound(x, v, w []float64) factorgraph.Bound {
	return factorgraph.Bound{Rate: w[0] * l.slope(x[0]), Slope: max(0, w[0]*v[0]) * l.Curvature()}
}

// Lipschitz implements factorgraph.Lipschitz.
func (Logistic) Lipschitz() float64 { return 1 }

// Curvature implements factorgraph.Smooth.
func (Logistic) Curvature() float64 { return 0.25 }

// Check implements factorgraph.Checked.
func (Logistic) Check(inputs int) error { return checkScalar(inputs, parameter{}) }

// Poisson is an observed Count whose mean is exp(x + Offset), so it is exp(x +
// Offset) − Count·x. It is also a Gamma prior, of shape Count and rate exp(Offset), on exp(x).
type Poisson struct{ Count, Offset float64 }

// Value implements factorgraph.Factor.
func (p Poisson) Value(x []float64) float64 { return math.Exp(x[0]+p.Offset) - p.Count*x[0] }

// Gradient implements factorgraph.Factor.
func (p Poisson) Gradient(grad, x []float64) { grad[0] = math.Exp(x[0]+p.Offset) - p.Count }

// Bound implements factorgraph.Bounded. A rising rate is convex in time if the
// mean grows, and lies below its chord. If the mean shrinks it lies below its tangent.
func (p Poisson) Bound(x, v, w []float64) factorgraph.Bound {
	const growth = 0.5 // of the input, along a chord
	mean := math.Exp(x[0] + p.Offset)
	b := factorgraph.Bound{Rate: w[0] * (mean - p.Count), Slope: max(0, w[0]*v[0]) * mean}
	if w[0] > 0 && v[0] > 0 {
		b.Slope, b.Horizon = b.Slope*math.Expm1(growth)/growth, growth/v[0]
	}
	return b
}

// Check implements factorgraph.Checked.
func (p Poisson) Check(inputs int) error {
	if !(p.Count >= 0) || math.IsInf(p.Count, 1) {
		return fmt.Errorf("its Count is %v, and must be zero or a positive number", p.Count)
	}
	return checkScalar(inputs, parameter{"Offset", p.Offset})
}
