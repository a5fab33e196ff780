package factor

import (
	"example.com/carom/factorgraph"
	"example.com/carom/internal/engine"
)

// Gaussian is (x − Mean)²/(2·SD²). Its rate is linear in time.
type Gaussian struct{ Mean, SD float64 }

// Value implements factorgraph.Factor.
func (g Gaussian) Value(x []float64) float64 {
	z := (x[0] - g.Mean) / g.SD
	return z * z / 2
}

// Gradient implements factorgraph.Factor.
func (g Gaussian) Gradient(grad, x []float64) { grad[0] = (x[0] - g.Mean) / (g.SD * g.SD) }

// EventTime implements factorgraph.Timed.
func (g Gaussian) EventTime(x, v, w []float64, mass float64) float64 {
	return engine.Arrival(w[0]*(x[0]-g.Mean), w[0]*v[0], mass*g.SD*g.SD)
}

// Bound implements factorgraph.Bounded. It is the rate itself.
func (g Gaussian) Bound(x, v, w []float64) factorgraph.Bound {
	scaled := w[0] / (g.SD * g.SD)
	return factorgraph.Bound{Rate: scaled * (x[0] - g.Mean), Slope: scaled * v[0]}
}

// Curvature implements factorgraph.Smooth.
func (g Gaussian) Curvature() float64 { return 1 / (g.SD * g.SD) }

// Check implements factorgraph.Checked.
func (g Gaussian) Check(inputs int) error {
	return checkScalar(inputs, parameter{"Mean", g.Mean}, parameter{"SD", g.SD})
}
