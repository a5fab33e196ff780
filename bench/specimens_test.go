package bench

import (
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/testkit"
)

// BenchmarkSpecimens restores pictures of few photons under gaussian:1.5. It reports how many of the pixels' 90% intervals
// hold the truth, in all and above half the peak, and the error of the whole picture's light.
func BenchmarkSpecimens(b *testing.B) {
	study(b)
	for _, c := range []struct {
		name  string
		sharp *mat.Dense
	}{{"tissue-20", tissue(20)}, {"tissue-1", tissue(1)}, {"filaments", filaments()}} {
		b.Run(c.name, func(b *testing.B) {
			p := adapted(photons(c.sharp, testkit.Must(blur.Gaussian(1.5)), 0))
			result, truth := restore(b, p, 200), framed(c.sharp, p).RawMatrix().Data
			above := func(level float64) []int {
				return testkit.Must(floats.Find(nil, func(x float64) bool { return x >= level }, truth, -1))
			}
			b.ReportMetric(coverage(result, truth, above(0)), "%held")
			b.ReportMetric(coverage(result, truth, above(floats.Max(truth)/2)), "%held-bright")
			b.ReportMetric(100*(floats.Sum(result.Mean)/floats.Sum(truth)-1), "%light-error")
		})
	}
}
