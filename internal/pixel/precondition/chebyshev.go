package precondition

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
)

// A series is a polynomial on [0, 1], by its coefficients of the Chebyshev polynomials of 2x − 1.
type series []float32

// interpolate returns the series of so many terms that meets f at the Chebyshev points.
func interpolate(terms int, f func(x float64) float64) series {
	sums := make([]float64, terms)
	for j := range terms {
		angle := math.Pi * (float64(j) + 0.5) / float64(terms)
		value := f((1 + math.Cos(angle)) / 2)
		for k := range sums {
			sums[k] += value * math.Cos(float64(k)*angle)
		}
	}
	sums[0] /= 2
	s := make(series, terms)
	vec.Narrow(s, sums, 0, 2/float64(terms))
	return s
}

// inverseError is the relative error of reciprocal. A smaller one would only fit the stand-in better, and not the posterior.
const inverseError = 0.15

var termsAtOne = math.Acosh(1/inverseError) / 2

// termsFor returns how many terms reciprocal needs to hold from the least value up.
func termsFor(least float64) float64 { return termsAtOne / math.Sqrt(least) }

const fewestTerms, mostTerms = 4, 60

// termsNeeded adds up the pixels, and their variances, by the number of terms that they need.
type termsNeeded struct{ pixels, variances [mostTerms + 1]float64 }

func (t *termsNeeded) add(leastEigenvalue float32, variance float64) {
	terms := int(max(fewestTerms, min(mostTerms, termsFor(float64(leastEigenvalue)))))
	t.pixels[terms]++
	t.variances[terms] += variance
}

// most serves nearly all the pixels, and half of the variance, which a few stars may hold.
func (t *termsNeeded) most() int {
	serving := func(sums []float64, share float64) int {
		floats.CumSum(sums, sums)
		terms, _ := slices.BinarySearch(sums, share*sums[mostTerms])
		return terms
	}
	return max(serving(t.pixels[:], 0.95), serving(t.variances[:], 0.5))
}

// reciprocal returns the polynomial of so many terms that is near 1/x from as low as can be up to 1, and below it under that.
// It is Chebyshev's iteration from zero (Golub and Varga, "Chebyshev semi-iterative methods", 1961).
func reciprocal(terms int) func(float64) float64 {
	n := float64(terms)
	atZero := math.Cosh(math.Acosh(1/inverseError) / n)
	return func(x float64) float64 {
		z := atZero - (1+atZero)*x
		if z > 1 {
			return (1 - inverseError*math.Cosh(n*math.Acosh(z))) / x
		}
		return (1 - inverseError*math.Cos(n*math.Acos(z))) / x
	}
}

// A clenshaw applies series in the matrix R⁻¹Q, where Q is the sum of some quadratics and R
// the sums of its rows' sizes, so that its eigenvalues lie between 0 and 1. Unlike conjugate
// gradients, that is a fixed linear map, as a control variate needs.
type clenshaw struct {
	*energy.Field
	quadratics []energy.Quadratic
	// Gains multiply the quadratics, and start at 1.
	Gains   []float32
	barrier *barrier  // if there are walls
	perRow  []float32 // R⁻¹
	// hurried, unless it is nil, reports whether there is no time for a series. R then stands for Q.
	hurried func() bool

	// The current step sets older to c·u + gain·(2R⁻¹Q − I)·newer − older.
	u, newer, older []float32
	c, gain         float32
	stepTask        parallel.Task
}

func newClenshaw(f *energy.Field, quadratics []energy.Quadratic) *clenshaw {
	n := f.Pixels()
	c := &clenshaw{
		Field: f, quadratics: quadratics, Gains: f.Weighted().Gains, perRow: make([]float32, n),
		newer: make([]float32, n), older: make([]float32, n),
	}
	c.stepTask = c.step
	if f.Positive {
		c.barrier = newBarrier(f)
	}
	return c
}

// apply returns s(R⁻¹Q)·u, which lasts until the next call.
func (c *clenshaw) apply(ctx context.Context, s series, u []float32) ([]float32, error) {
	c.u = u
	clear(c.older)
	vec.Blend(c.newer, s[len(s)-1], u, 0, u, 0, u)
	for k := len(s) - 2; k >= 0; k-- {
		if c.hurried != nil && c.hurried() {
			copy(c.newer, u)
			break
		}
		c.c, c.gain = s[k], float32(1+min(1, k))
		if err := c.EachPart(ctx, c.stepTask); err != nil {
			return nil, err
		}
		c.newer, c.older = c.older, c.newer
	}
	return c.newer, nil
}

func (c *clenshaw) step(worker, part int) error {
	w := c.Open(worker, part, c.newer)
	for k, q := range c.quadratics {
		q.AddProduct(w, c.Gains[k])
	}
	if c.barrier != nil {
		c.barrier.AddProduct(w, 1)
	}
	product, n := w.Total(), w.Pixels.Dx()
	for row := range w.Pixels.Rows {
		vec.Recur(c.Run(c.older, row, n), c.c, c.Run(c.u, row, n), -c.gain, c.Run(c.newer, row, n),
			2*c.gain, c.Run(c.perRow, row, n), product.Run(row, n))
	}
	return nil
}
