package bench

import (
	"cmp"
	"fmt"
	"slices"
	"testing"
	"time"

	"example.com/carom/chain"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
)

// A round is the times of some tasks that may run at once, and of the serial work before them.
type round struct {
	serial time.Duration
	tasks  []time.Duration
}

// on deals the tasks to whichever core is free first.
func (r round) on(cores int) time.Duration {
	const barrier = 2 * time.Microsecond
	busy := make([]time.Duration, cores)
	for _, task := range r.tasks {
		busy[slices.Index(busy, slices.Min(busy))] += task
	}
	if min(cores, len(r.tasks)) == 1 {
		return r.serial + busy[0]
	}
	return r.serial + slices.Max(busy) + barrier
}

// timeRounds runs the same seed on one worker, so its rounds are the same each time.
func timeRounds(b *testing.B, sampler chain.Sampler) (rounds []round) {
	m := &metered{Sampler: sampler, wanted: leastDraws}
	var last time.Time
	m.observe = func(took []time.Duration) {
		r := round{time.Since(cmp.Or(last, m.first.time)), took}
		for _, task := range took {
			r.serial -= task
		}
		rounds, last = append(rounds, r), time.Now()
	}
	testkit.Must(chain.Run(b.Context(), m, chain.Settings{Draws: m.wanted, Workers: 1}))
	return rounds
}

func speedUp(rounds []round, cores int) float64 {
	var alone, together time.Duration
	for _, r := range rounds {
		alone, together = alone+r.on(1), together+r.on(cores)
	}
	return float64(alone) / float64(together)
}

// BenchmarkCores predicts the speed on more cores than the machine has. It allows for the barriers, and not for memory bandwidth.
// A task that the system interrupts would pass for a slow one, so each counts with the least of its times in several runs.
func BenchmarkCores(b *testing.B) {
	const runs = 5
	for _, p := range []problem{standard, large} {
		b.Run(p.name, func(b *testing.B) {
			sampler := lbps.Sampler{Model: p.posterior()}
			rounds := timeRounds(b, sampler)
			b.ReportMetric(speedUp(rounds, 16), "times-on-16-from-one-run")
			for range runs - 1 {
				for k, again := range timeRounds(b, sampler) {
					rounds[k].serial = min(rounds[k].serial, again.serial)
					for i, task := range again.tasks {
						rounds[k].tasks[i] = min(rounds[k].tasks[i], task)
					}
				}
			}
			for _, cores := range []int{2, 16, 64} {
				b.ReportMetric(speedUp(rounds, cores), fmt.Sprintf("times-on-%d", cores))
			}
		})
	}
}
