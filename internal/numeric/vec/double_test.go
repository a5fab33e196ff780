package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDoubleKernelsEqualTheirLoops(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 64))
	const guard = 9
	edges := []float64{0, -1e-300, 709.7, 709.9, -708, -744, -746, 1e9, -1e9, math.Inf(1), math.Inf(-1), math.NaN()}
	same := func(got, want float64) bool {
		return got == want || math.Abs(got-want) <= 1e-15*math.Abs(want)+1e-323 && !math.IsInf(want, 0) || math.IsNaN(got) && math.IsNaN(want)
	}
	for _, path := range Paths() {
		restore := Use(path)
		for n := range 40 {
			x, y := make([]float64, n+guard), make([]float64, n+guard)
			for i := range x {
				x[i], y[i] = 1+rng.Float64(), 1+rng.Float64()
			}
			sum, dot := slices.Clone(y), 0.0
			AddScaled64(sum[:n], 0.3, x)
			for i := range n {
				dot, y[i] = dot+x[i]*sum[i], y[i]+0.3*x[i]
			}
			if !slices.EqualFunc(sum, y, same) || math.Abs(Dot64(x[:n], sum)-dot) > 1e-14*dot {
				t.Errorf("%v: a sum or a product of length %d is wrong", path, n)
			}
			for i := range n {
				if x[i] = rng.NormFloat64() * math.Pow(10, float64(i%4-1)); rng.IntN(3) == 0 {
					x[i] = edges[rng.IntN(len(edges))]
				}
				y[i] = math.Exp(x[i]/2) * math.Exp(x[i]/2) // math.Exp itself overflows a little early on some processors
			}
			Exp64(sum[:n], x)
			for i := range sum {
				if !same(sum[i], y[i]) && sum[i] != math.Exp(x[i]) {
					t.Errorf("%v: entry %d of %d, the exponential of %v, is %v, not %v", path, i, n, x[i], sum[i], y[i])
				}
			}
		}
		restore()
	}
}
