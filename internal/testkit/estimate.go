package testkit

import (
	"context"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/chain"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/random"
)

const (
	batches = 40
	// falseAlarm is the chance that a comparison fails although nothing is wrong.
	falseAlarm = 1e-4
)

// A Statistic appends numbers that it computes from a draw.
type Statistic func(dst []float64, draw engine.Draw) []float64

// Estimates are expectations, with their standard errors.
type Estimates struct{ Value, Error []float64 }

// A counted process keeps the number of its draws, as a chain would.
type counted struct {
	engine.Process
	draws int
}

func (c *counted) Step(ctx context.Context) (engine.Draw, error) {
	defer func() { c.draws++ }()
	return c.Process.Step(ctx)
}

// Begin starts a sampler with one worker, and warms it up.
func Begin(t testing.TB, sampler chain.Sampler) engine.Process {
	t.Helper()
	process, err := new(counted), error(nil)
	process.Process, err = sampler.Start(t.Context(), engine.Env{Scheduler: parallel.NewScheduler(1), Key: random.Key(2026), Draws: func() int { return process.draws }})
	for tuned := 0; err == nil && tuned < 100; {
		var warmth engine.Warmth
		if warmth, err = process.Warm(t.Context()); warmth.Tuned {
			tuned++
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return process
}

// Measure averages a statistic over some draws. It takes the errors from batch
// means, so that it relies on nothing in package chain.
func Measure(t testing.TB, process engine.Process, draws int, statistic Statistic) Estimates {
	t.Helper()
	var means [][batches]float64
	var values []float64
	length := draws / batches
	for n := range batches * length {
		draw, err := process.Step(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		values = statistic(values[:0], draw)
		if means == nil {
			means = make([][batches]float64, len(values))
		}
		for i, value := range values {
			means[i][n/length] += value / float64(length)
		}
	}
	var e Estimates
	for i := range means {
		mean, sd := stat.MeanStdDev(means[i][:], nil)
		e.Value, e.Error = append(e.Value, mean), append(e.Error, sd/math.Sqrt(batches))
	}
	return e
}

// Against reports the worst difference from other estimates, if chance cannot explain it.
func (e Estimates) Against(other Estimates) error {
	if len(e.Value) == 0 || len(e.Value) != len(other.Value) {
		return fmt.Errorf("%d statistics cannot be compared with %d", len(e.Value), len(other.Value))
	}
	limit := distuv.StudentsT{Sigma: 1, Nu: batches - 1}.Quantile(1 - falseAlarm/float64(2*len(e.Value)))
	worst, score := 0, 0.0
	for i, value := range e.Value {
		gap, noise := math.Abs(value-other.Value[i]), math.Hypot(e.Error[i], other.Error[i])
		if math.IsNaN(0 * (gap + noise)) {
			return fmt.Errorf("statistic %d of %d is %v ± %v, against %v ± %v",
				i, len(e.Value), value, e.Error[i], other.Value[i], other.Error[i])
		}
		if gap > score*noise { // constants that agree have no score
			worst, score = i, gap/noise
		}
	}
	if score <= limit {
		return nil
	}
	return fmt.Errorf("statistic %d of %d is %.5f, not %.5f: %.1f standard errors apart, where %.1f are allowed",
		worst, len(e.Value), e.Value[worst], other.Value[worst], score, limit)
}

// AgainstZero is Against, for statistics whose expectations are zero.
func (e Estimates) AgainstZero() error {
	zeros := make([]float64, len(e.Value))
	return e.Against(Estimates{zeros, zeros})
}
