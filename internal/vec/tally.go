package vec

import "math"

// Sums are the running sums of some variables. With x for a value less its Origin, and m for
// that less its control variate, they are those of x, x², m and x·m.
type Sums struct{ Origin, X, XX, M, XM []float64 }

// Add takes a value of each variable, and sets offsets to x. An offset is NaN where x·m is not finite.
func (s Sums) Add(offsets []float32, values, controls []float64) {
	n := vectorPart(len(values), Lanes/2)
	if n > 0 {
		_, _, _, _, _, _ = s.Origin[n-1], s.X[n-1], s.XX[n-1], s.M[n-1], s.XM[n-1], controls[n-1]
		tallyAsm(first(offsets, n), &values[0], &controls[0], &s.Origin[0], &s.X[0], &s.XX[0], &s.M[0], &s.XM[0], n)
	}
	for i := n; i < len(values); i++ {
		x := values[i] - s.Origin[i]
		m := x - controls[i]
		xm := float64(x * m)
		s.X[i], s.XX[i], s.M[i], s.XM[i] = s.X[i]+x, s.XX[i]+float64(x*x), s.M[i]+m, s.XM[i]+xm
		offsets[i] = float32(x + (xm - xm))
	}
}

const (
	farthest = 1e6     // of the numbers that Squeeze tells apart
	rounder  = 3 << 22 // a float32 sum with it is whole
)

// Squeeze maps the whole line onto [−1, 1], by z/√(1 + z²).
func Squeeze(z float32) float32 {
	if z*z > farthest*farthest {
		z = float32(math.Copysign(farthest, float64(z)))
	}
	return z / float32(math.Sqrt(float64(1+float32(z*z))))
}

// Bin replaces each x by the number, from 0, of that one of some equal parts of [−1, 1] in which Squeeze((x − centre)·perUnit) lies.
func Bin(x, centre, perUnit []float32, parts int) {
	n, half, last := vectorPart(len(x), Lanes), float32(parts)/2, float32(parts-1)
	if n > 0 {
		binAsm(&x[0], first(centre, n), first(perUnit, n), n, half, last)
	}
	for i := n; i < len(x); i++ {
		place := float32(Squeeze((x[i]-centre[i])*perUnit[i])*half) + (half - 0.5)
		if x[i] = float32(place+rounder) - rounder; x[i] > last {
			x[i] = last
		} else if x[i] < 0 {
			x[i] = 0
		}
	}
}
