package vec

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
