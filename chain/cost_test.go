package chain

import (
	"math/rand/v2"
	"testing"

	"example.com/carom/internal/engine"
)

// BenchmarkStatistics takes a short run's draws of a small picture, so that the first, short batches count.
func BenchmarkStatistics(b *testing.B) {
	const variables, draws = 1 << 16, 96
	noise, r := make([]float64, variables+2*draws), rand.New(rand.NewPCG(1, 2))
	for i := range noise {
		noise[i] = r.NormFloat64()
	}
	for b.Loop() {
		s := newStatistics(0)
		for n := range draws {
			draw := engine.Draw{Values: noise[n:][:variables], Control: noise[draws+n:][:variables], Covariance: []float64{1}}
			if err := s.add(draw); err != nil {
				b.Fatal(err)
			}
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*variables*draws), "ns/value")
}
