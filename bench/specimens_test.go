package bench

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/testkit"
)

// BenchmarkSpecimens restores pictures of few photons under gaussian:1.5. It reports how many of the pixels' 90% intervals
// hold the truth, in all and in the brightest fiftieth, and the error of the whole picture's light.
func BenchmarkSpecimens(b *testing.B) {
	study(b)
	for _, c := range []struct {
		name  string
		sharp *mat.Dense
	}{{"tissue-20", tissue(20)}, {"tissue-1", tissue(1)}, {"filaments", filaments()}} {
		b.Run(c.name, func(b *testing.B) {
			p := adapted(photons(c.sharp, testkit.Must(blur.Gaussian(1.5)), 0))
			result, truth := restore(b, p, 200), framed(c.sharp, p).RawMatrix().Data
			order := make([]int, len(truth))
			floats.ArgsortStable(slices.Clone(truth), order)
			b.ReportMetric(coverage(result, truth, order), "%held")
			b.ReportMetric(coverage(result, truth, order[len(order)*49/50:]), "%held-brightest")
			b.ReportMetric(100*(floats.Sum(result.Mean)/floats.Sum(truth)-1), "%light-error")
		})
	}
}
