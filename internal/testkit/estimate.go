// Package testkit holds the statistical tests that every exact sampler must pass.
// All of them are seeded, and take their tolerance from the Monte Carlo error.
package testkit

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/chain"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/random"
	"example.com/carom/internal/vec"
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

// Begin starts a sampler with one worker, and warms it up.
func Begin(t testing.TB, sampler chain.Sampler) engine.Process {
	t.Helper()
	draws := 0
	count := func() int { draws++; return draws } // it is asked once a draw
	process, err := sampler.Start(t.Context(), engine.Env{Scheduler: parallel.NewScheduler(1), Key: random.Key(2026), Draws: count})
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
			if draw.Ranges != nil {
				covariance *= x
			}
			if covariance != 0 {
				square = (x-mean)*best + covariance
			}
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

// EachPath runs a test on every CPU path that the machine has. The path is
// global, so it must not run beside other tests.
func EachPath(t *testing.T, test func(t *testing.T)) {
	for _, path := range vec.Paths() {
		t.Run(path.String(), func(t *testing.T) {
			defer vec.Use(path)()
			test(t)
		})
	}
}

// Statistical marks a test that needs many draws: -short skips it.
func Statistical(t *testing.T) {
	if testing.Short() {
		t.Skip("statistical")
	}
}
