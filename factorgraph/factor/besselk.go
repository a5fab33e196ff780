package factor

import (
	"fmt"
	"math"

	"example.com/carom/factorgraph"
)

// BesselK is the prior with density z^ν·K_ν(z), where z = |x| + Epsilon and
// ν = P − ½. For a P below 1 it is not convex, and favours sparsity. P is at most 20.
type BesselK struct{ P, Epsilon float64 }

// scaledBessel returns e^z·K_ν(z) and e^z·K_{ν−1}(z), from K_ν(z) = ∫ exp(−z·cosh t)·cosh(νt) dt.
// The integrand is analytic and decays so fast that the trapezoid rule is exact to rounding.
func scaledBessel(nu, z float64) (k, below float64) {
	step := min(0.22, 0.55/math.Sqrt(z+math.Abs(nu)))
	half, order := math.Exp(step/2), math.Exp(nu*step)
	k, below = 0.5, 0.5
	for root, power := half, order; ; root, power = root*half, power*order { // e^(t/2) and e^(νt)
		sinh, lower := (root-1/root)/2, power/(root*root)
		weight := math.Exp(-2*z*sinh*sinh) / 2
		term, termBelow := weight*(power+1/power), weight*(lower+1/lower)
		k, below = k+term, below+termBelow
		if !(term > 1e-17*k || termBelow > 1e-17*below) {
			return step * k, step * below
		}
	}
}

// Value implements factorgraph.Factor.
func (b BesselK) Value(x []float64) float64 {
	z := math.Abs(x[0]) + b.Epsilon
	k, _ := scaledBessel(b.P-0.5, z)
	return z - (b.P-0.5)*math.Log(z) - math.Log(k)
}

// steepness is the size of the derivative. With distance it falls to 1 for a P
// below 1, and rises to 1 for one above.
func (b BesselK) steepness(distance float64) float64 {
	k, below := scaledBessel(b.P-0.5, distance+b.Epsilon)
	return below / k
}

// Gradient implements factorgraph.Factor.
func (b BesselK) Gradient(grad, x []float64) { grad[0] = sign(x[0]) * b.steepness(math.Abs(x[0])) }

// Bound implements factorgraph.Bounded.
func (b BesselK) Bound(x, v, w []float64) factorgraph.Bound {
	bound, nearest := factorgraph.Bound{Rate: math.Abs(w[0])}, math.Abs(x[0])
	switch inward := x[0]*v[0] < 0; {
	case b.P >= 1:
		return bound
	case nearest < 1e-9 || inward && nearest < b.Epsilon/2: // it may cross the kink
		bound.Rate *= b.steepness(0)
		return bound
	case inward:
		const kept = 0.05 // of the distance, so that it stops short of the kink
		bound.Horizon, nearest = (1-kept)*nearest/math.Abs(v[0]), kept*nearest
	}
	if w[0]*x[0] < 0 {
		bound.Rate = -bound.Rate
	} else {
		bound.Rate *= b.steepness(nearest)
	}
	return bound
}

// Check implements factorgraph.Checked.
func (b BesselK) Check(inputs int) error {
	if b.P > 20 || b.Epsilon < 1e-12 {
		return fmt.Errorf("%+v needs a P of at most 20, and an Epsilon of at least 1e-12", b)
	}
	return checkScalar(inputs, parameter{}, parameter{"P", b.P}, parameter{"Epsilon", b.Epsilon})
}
