package factor

import (
	"math"

	"example.com/carom/factorgraph"
)

// lesser returns the line rate + slope·t or the constant limit, both of which are
// bounds, according to which makes fewer proposals.
func lesser(rate, slope, limit float64) factorgraph.Bound {
	if headroom := limit - max(0, rate); slope > 2*headroom*headroom {
		return factorgraph.Bound{Rate: limit}
	}
	return factorgraph.Bound{Rate: rate, Slope: slope}
}

// Huber is z²/2 up to |z| = Threshold, and goes on straight from there, with z = (x − Centre)/Scale.
type Huber struct{ Centre, Scale, Threshold float64 }

func (h Huber) clipped(x float64) float64 {
	return max(-h.Threshold, min(h.Threshold, (x-h.Centre)/h.Scale))
}

// Value implements factorgraph.Factor.
func (h Huber) Value(x []float64) float64 {
	c := h.clipped(x[0])
	return c * ((x[0]-h.Centre)/h.Scale - c/2)
}

// Gradient implements factorgraph.Factor.
func (h Huber) Gradient(grad, x []float64) { grad[0] = h.clipped(x[0]) / h.Scale }

// Bound implements factorgraph.Bounded.
func (h Huber) Bound(x, v, w []float64) factorgraph.Bound {
	return lesser(w[0]*h.clipped(x[0])/h.Scale, max(0, w[0]*v[0])*h.Curvature(), math.Abs(w[0])*h.Lipschitz())
}

// Lipschitz implements factorgraph.Lipschitz.
func (h Huber) Lipschitz() float64 { return h.Threshold / h.Scale }

// Curvature implements factorgraph.Smooth.
func (h Huber) Curvature() float64 { return 1 / (h.Scale * h.Scale) }

// Check implements factorgraph.Checked.
func (h Huber) Check(inputs int) error {
	return checkScalar(inputs, parameter{"Centre", h.Centre}, parameter{"Scale", h.Scale}, parameter{"Threshold", h.Threshold})
}

// StudentT is (Nu + 1)/2 · log(1 + z²/Nu), with z = (x − Centre)/Scale. It is not convex.
type StudentT struct{ Centre, Scale, Nu float64 }

// Value implements factorgraph.Factor.
func (s StudentT) Value(x []float64) float64 {
	z := (x[0] - s.Centre) / s.Scale
	return (s.Nu + 1) / 2 * math.Log1p(z*z/s.Nu)
}

func (s StudentT) slope(x float64) float64 {
	z := (x - s.Centre) / s.Scale
	return (s.Nu + 1) * z / ((s.Nu + z*z) * s.Scale)
}

// Gradient implements factorgraph.Factor.
func (s StudentT) Gradient(grad, x []float64) { grad[0] = s.slope(x[0]) }

// Bound implements factorgraph.Bounded. The second derivative lies between −Curvature/8 and Curvature.
func (s StudentT) Bound(x, v, w []float64) factorgraph.Bound {
	return lesser(w[0]*s.slope(x[0]), max(w[0]*v[0], -w[0]*v[0]/8)*s.Curvature(), math.Abs(w[0])*s.Lipschitz())
}

// Lipschitz implements factorgraph.Lipschitz.
func (s StudentT) Lipschitz() float64 { return (s.Nu + 1) / (2 * math.Sqrt(s.Nu) * s.Scale) }

// Curvature implements factorgraph.Smooth.
func (s StudentT) Curvature() float64 { return (s.Nu + 1) / (s.Nu * s.Scale * s.Scale) }

// Check implements factorgraph.Checked.
func (s StudentT) Check(inputs int) error {
	return checkScalar(inputs, parameter{"Centre", s.Centre}, parameter{"Scale", s.Scale}, parameter{"Nu", s.Nu})
}
