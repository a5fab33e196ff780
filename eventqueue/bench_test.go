package eventqueue

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// BenchmarkHold is the hold model: an operation takes the earliest clock, and sets it an exponential time ahead.
func BenchmarkHold(b *testing.B) {
	rng, waits := rand.New(rand.NewPCG(1, 1)), make([]float64, 1<<12)
	for k := range waits {
		waits[k] = rng.ExpFloat64()
	}
	for _, clocks := range []int{64, 4096, 1 << 18} {
		for _, queue := range []Queue{new(Tournament), new(Tree)} {
			b.Run(fmt.Sprintf("%T/clocks=%d", queue, clocks), func(b *testing.B) {
				times := make([]float64, clocks)
				for clock := range times {
					times[clock] = rng.ExpFloat64()
				}
				queue.Reset(times)
				for k := 0; b.Loop(); k++ {
					clock := queue.Earliest()
					times[clock] += waits[k%len(waits)]
					queue.Set(clock, times[clock])
				}
			})
		}
	}
}
