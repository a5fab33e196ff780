package precondition

import (
	"math"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
)

// A quadratic is curvature·‖Dx‖²/2, which stands for a norm in the surrogate.
type quadratic struct {
	energy.Norm
	curvature float64
	// share is that of the degrees of freedom which it fixes.
	share float64
}

func (q *quadratic) order() int { return q.D.Span().X }

// rounding returns the length, in the given unit, over which the kink must be rounded to have the curvature.
func (q *quadratic) rounding(unit float64) float64 {
	return float64(float32(q.Weight*unit)) / (q.curvature * unit * unit)
}

// squares returns |Dx|² for each pixel, in the field's units.
func (q *quadratic) squares(f *energy.Field, x []float32) []float64 {
	return grid.SquaredLengths(f.Differences(q.D, x))
}

// fitDraw averages the norm's curvature over the factors of a draw.
func (q *quadratic) fitDraw(f *energy.Field, x []float32) {
	// The force levels off, so it restores less than its mean curvature suggests.
	const softening = 0.75
	rounding, components := q.rounding(f.Unit), float64(len(q.D.Components))
	// A length curves only across itself, so a single component has all of its curvature at the kink.
	relative := func(square float64) float64 {
		if components == 1 {
			return math.Pow(1+4*square/(rounding*rounding), -1.5) * 2
		}
		floor := rounding / 50 // keeps a factor that happens to be near its kink from taking over
		return (components - 1) / components * rounding / math.Sqrt(square+floor*floor)
	}
	sum, factors, squares, whole := 1.0, 1.0, q.squares(f, x), f.Within(q.D.Reads)
	for row := range whole.Rows {
		for _, square := range squares[f.Index(row):][:whole.Dx()] {
			sum, factors = sum+relative(square), factors+1
		}
	}
	q.curvature *= softening * sum / factors
}

// diagonal returns that of DᵀD.
func (q *quadratic) diagonal() (sum float64) {
	for _, touch := range q.D.Touches {
		sum += touch.Squared()
	}
	return sum
}

// addFlatness adds c times the norm's share in each pixel's precision, over what that is in a flat region.
func (q *quadratic) addFlatness(dst []float64, c float64, f *energy.Field, mean []float32) {
	const softening = 0.6
	scale, curvatures := softening*q.rounding(f.Unit), q.squares(f, mean)
	for at, square := range curvatures {
		curvatures[at] = scale / math.Sqrt(scale*scale+square)
	}
	for _, touch := range q.D.Touches {
		share := c * touch.Squared() / q.diagonal()
		for first := range f.Bounds().Rows {
			factors := f.Bounds().Nearest(first.Sub(box.Pt(0, touch.At.Y, touch.At.Z)))
			row, out := curvatures[f.Index(factors):], dst[f.Index(first):][:f.Cols.Pixels]
			for j := range out {
				out[j] += share * row[max(0, min(len(out)-1, j-touch.At.X))]
			}
		}
	}
}
