package bench

import (
	"cmp"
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

// timeRounds runs one by one the tasks that a chain lays out for so many workers. The seed makes them the same each time.
func timeRounds(b *testing.B, sampler chain.Sampler, workers, draws int) (rounds []round) {
	m := &metered{Sampler: sampler, wanted: draws}
	var last time.Time
	m.observe = func(took []time.Duration) {
		r := round{time.Since(cmp.Or(last, m.first.time)), took}
		for _, task := range took {
			r.serial -= task
		}
		rounds, last = append(rounds, r), time.Now()
	}
	testkit.Must(chain.Run(b.Context(), m, chain.Settings{Draws: draws, Workers: workers}))
	return rounds
}

// keepLeast lowers each time to that of another run.
func keepLeast(rounds, again []round) {
	for k, r := range again {
		rounds[k].serial = min(rounds[k].serial, r.serial)
		for i, task := range r.tasks {
			rounds[k].tasks[i] = min(rounds[k].tasks[i], task)
		}
	}
}

func timeOn(cores int, rounds []round) (seconds float64) {
	for _, r := range rounds {
		seconds += r.on(cores).Seconds()
	}
	return seconds
}

// BenchmarkCores predicts the speed on more cores than the machine has. It allows for the barriers, and not for memory bandwidth.
// A task that the system interrupts would pass for a slow one, so each counts with the least of its times in several runs.
func BenchmarkCores(b *testing.B) {
	const cores = 16
	for _, c := range []struct {
		problem
		runs, draws int
	}{{standard, 15, leastDraws}, {large, 1, leastDraws}} {
		b.Run(c.name, func(b *testing.B) {
			sampler := lbps.Sampler{Model: c.posterior()}
			alone, together := timeRounds(b, sampler, 1, c.draws), timeRounds(b, sampler, cores, c.draws)
			b.ReportMetric(timeOn(1, alone)/timeOn(cores, together), "times-from-one-run")
			for range c.runs - 1 {
				keepLeast(alone, timeRounds(b, sampler, 1, c.draws))
				keepLeast(together, timeRounds(b, sampler, cores, c.draws))
			}
			b.ReportMetric(timeOn(1, alone)/timeOn(cores, together), "times-on-16")
		})
	}
}

// BenchmarkSharing holds one chain with two workers against two chains with one each, in turns, and leaves out the start.
func BenchmarkSharing(b *testing.B) {
	const turns, draws = 21, 150
	sampler := lbps.Sampler{Model: standard.posterior()}
	rate := func(workers int) float64 {
		m := &metered{Sampler: sampler, wanted: draws}
		testkit.Must(chain.Run(b.Context(), m, chain.Settings{Draws: draws, Workers: workers}))
		return draws / m.last.time.Sub(m.first.time).Seconds()
	}
	var shares []float64
	for range turns {
		other := make(chan float64)
		go func() { other <- rate(1) }()
		apart := rate(1) + <-other
		shares = append(shares, rate(2)/apart)
	}
	slices.Sort(shares)
	b.ReportMetric(shares[turns/4], "lower-quartile")
	b.ReportMetric(shares[turns/2], "median-share")
	b.ReportMetric(shares[3*turns/4], "upper-quartile")
}
