package weights

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// edges are the vectors of prior.Norm's Along.
type edges struct{ down, across *mat.Dense }

// A structureTensor sums the outer products of a picture's gradient. Averaged over a window, its longer axis lies
// across the edge there (Bigün and Granlund, "Optimal orientation detection of linear symmetry", 1987).
type structureTensor struct {
	frame
	xx, xy, yy []float64
}

func newStructureTensor(f frame) *structureTensor {
	return &structureTensor{f, make([]float64, f.Pixels()), make([]float64, f.Pixels()), make([]float64, f.Pixels())}
}

// add takes one channel's mean differences across and down, and their variance, which has no direction.
func (t *structureTensor) add(d [][]float32, variances []float64) {
	const varianceShare = 0.4 // on each axis
	floats.Add(t.xx, t.crop(func(at int) float64 { return float64(d[0][at])*float64(d[0][at]) + varianceShare*variances[at] }))
	floats.Add(t.xy, t.crop(func(at int) float64 { return float64(d[0][at]) * float64(d[1][at]) }))
	floats.Add(t.yy, t.crop(func(at int) float64 { return float64(d[1][at])*float64(d[1][at]) + varianceShare*variances[at] }))
}

// edges leaves a norm the share of its weight across an edge that the gradient's length along it is of that across it.
func (t *structureTensor) edges() edges {
	const leastShare, window = 0.2, 1.5
	for _, sums := range [][]float64{t.xx, t.xy, t.yy} {
		t.smooth(sums, window)
	}
	e := edges{t.filled(0), t.filled(0)}
	for at, xy := range t.xy {
		mean, half := (t.xx[at]+t.yy[at])/2, (t.xx[at]-t.yy[at])/2
		if gap := math.Hypot(half, xy); gap > 0 {
			length := math.Sqrt(1 - max(leastShare, math.Sqrt(max(0, mean-gap)/(mean+gap))))
			sin, cos := math.Sincos(math.Atan2(xy, half) / 2)
			e.down.RawMatrix().Data[at], e.across.RawMatrix().Data[at] = length*sin, length*cos
		}
	}
	return e
}
