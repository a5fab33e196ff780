package bench

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"example.com/carom/chain"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
)

// BenchmarkCores predicts the speed on more cores than the machine has. It times every task on one worker, and
// deals each round's tasks to whichever core is free first. It allows for the barriers, and not for memory bandwidth.
func BenchmarkCores(b *testing.B) {
	const barrier = 2 * time.Microsecond
	for _, p := range []problem{standard, large} {
		b.Run(p.name, func(b *testing.B) {
			counts := []int{2, 16, 64}
			saved := make([]time.Duration, len(counts))
			m := &metered{Sampler: lbps.Sampler{Model: p.posterior()}, wanted: max(leastDraws, b.N)}
			m.observe = func(took []time.Duration) {
				if len(took) < 2 {
					return
				}
				for k, cores := range counts {
					busy := make([]time.Duration, cores)
					for _, task := range took {
						busy[slices.Index(busy, slices.Min(busy))] += task
						saved[k] += task
					}
					saved[k] -= slices.Max(busy) + barrier
				}
			}
			testkit.Must(chain.Run(b.Context(), m, chain.Settings{Draws: m.wanted, Workers: 1}))
			whole := m.last.time.Sub(m.first.time)
			for k, cores := range counts {
				b.ReportMetric(float64(whole)/float64(whole-saved[k]), fmt.Sprintf("times-on-%d", cores))
			}
		})
	}
}
