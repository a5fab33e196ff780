package testkit

import (
	"math"
	"testing"

	"example.com/carom/chain"
	"example.com/carom/internal/engine"
)

// Truth is the moments of a posterior.
type Truth struct{ Mean, SD []float64 }

// Discrepancy is a Statistic whose expectation is zero if the moments are right. It
// holds those of the draws, and those that their aids give. Variances are also
// averaged over the variables, which shows a small error that all of them share.
func (m Truth) Discrepancy(dst []float64, draw engine.Draw) []float64 {
	var plain, aided float64
	for i, x := range draw.Values {
		mean, variance := m.Mean[i], m.SD[i]*m.SD[i]
		best, square := x-mean, (x-mean)*(x-mean)
		dst, plain = append(dst, best/m.SD[i], square/variance-1), plain+square/variance-1
		switch {
		case draw.Control != nil:
			best -= draw.Control[i]
			covariance := draw.Covariance[i*len(draw.Covariance)/len(draw.Values)]
			if draw.Taper != nil {
				covariance *= float64(draw.Taper[i])
			} else if draw.Ranges != nil {
				covariance *= x
			}
			square = (x-mean)*best + covariance
		case draw.PathMean != nil:
			best = draw.PathMean[i] - mean
			square = best*best + draw.PathVariance[i]
		}
		dst, aided = append(dst, best/m.SD[i], square/variance-1), aided+square/variance-1
	}
	return append(dst, plain/float64(len(m.Mean)), aided/float64(len(m.Mean)))
}

// Check reports whether a sampler's moments differ from the truth. It refuses to
// pass a chain that mixed too badly to show a difference.
func (m Truth) Check(t testing.TB, sampler chain.Sampler, draws int) error {
	t.Helper()
	e := Measure(t, Begin(t, sampler), draws, m.Discrepancy)
	if noise := e.Error[len(e.Error)-2]; !(noise <= 0.04) {
		t.Fatalf("the variance is known only to %.0f%%: take more draws", 100*noise)
	}
	return e.AgainstZero()
}

// Integrate finds the moments of exp(−energy) in a box, by the midpoint rule with n points a side.
func Integrate(energy func(x []float64) float64, low, high []float64, n int) Truth {
	d := len(low)
	x, sums, squares, total := make([]float64, d), make([]float64, d), make([]float64, d), 0.0
	for point := range int(math.Round(math.Pow(float64(n), float64(d)))) {
		for i := range x {
			x[i], point = low[i]+(high[i]-low[i])*(float64(point%n)+0.5)/float64(n), point/n
		}
		weight := math.Exp(-energy(x))
		total += weight
		for i, value := range x {
			sums[i], squares[i] = sums[i]+weight*value, squares[i]+weight*value*value
		}
	}
	var truth Truth
	for i := range x {
		mean := sums[i] / total
		truth.Mean, truth.SD = append(truth.Mean, mean), append(truth.SD, math.Sqrt(squares[i]/total-mean*mean))
	}
	return truth
}
