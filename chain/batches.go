package chain

import (
	"math"

	"example.com/carom/internal/codec"
)

// batches keeps the running means at the ends of batches of draws. When there are
// too many, batches double in length and every other mark goes.
type batches struct {
	length, capacity int
	marks, spare     []mark
}

// A mark holds the running means of sums.x and sums.m, for every variable.
type mark struct{ x, m []float32 }

// newBatches takes fewer batches for more variables, whose errors are pooled anyway.
func newBatches(variables int) batches {
	b := batches{length: 1, capacity: 12}
	switch {
	case variables <= 1<<12:
		b.capacity = 128
	case variables <= 1<<19:
		b.capacity = 24
	}
	return b
}

func (b *batches) open(variables int) {
	if n := len(b.spare); n > 0 {
		b.marks, b.spare = append(b.marks, b.spare[n-1]), b.spare[:n-1]
		return
	}
	b.marks = append(b.marks, mark{make([]float32, variables), make([]float32, variables)})
}

func (b *batches) close(first int, sums []sums, draws int) {
	last, share := b.marks[len(b.marks)-1], 1/float64(draws)
	for i := range sums {
		last.x[first+i], last.m[first+i] = float32(sums[i].x*share), float32(sums[i].m*share)
	}
}

func (b *batches) makeRoom() {
	if len(b.marks) < b.capacity {
		return
	}
	for k := range b.capacity / 2 {
		b.spare, b.marks[k] = append(b.spare, b.marks[2*k]), b.marks[2*k+1]
	}
	b.marks, b.length = b.marks[:b.capacity/2], 2*b.length
}

func (b *batches) sync(c *codec.Codec, draws, variables int) {
	if c.Reading() {
		for draws/b.length >= b.capacity {
			b.length *= 2
		}
		for range draws / b.length {
			b.open(variables)
		}
	}
	for _, m := range b.marks {
		c.Singles(m.x)
		c.Singles(m.m)
	}
}

// deviations appends a variable's batch means, less their mean.
func (b *batches) deviations(dst []float64, i int) []float64 {
	overall, before := float64(b.marks[len(b.marks)-1].m[i]), 0.0
	for k := range b.marks {
		sum := float64(k+1) * (float64(b.marks[k].m[i]) - overall)
		dst, before = append(dst, sum-before), sum
	}
	return dst
}

// squares returns the sum of the squares of a variable's deviations.
func (b *batches) squares(i int) (sum float64) {
	var room [128]float64
	for _, d := range b.deviations(room[:0], i) {
		sum += d * d
	}
	return sum
}

// errorScale returns the factor from squares to the squared Monte Carlo error of
// the mean. Batch means need no reversibility, but short batches are correlated.
// That correlation is pooled over the variables, since few batches cannot show it for one.
func (t *tally) errorScale() float64 {
	const sampled = 2048
	b, count := &t.batches, len(t.batches.marks)
	covariances := make([]float64, count/4+1)
	var deviations []float64
	pooled := 0.0
	for i := 0; i < len(t.sums); i += len(t.sums)/sampled | 1 {
		deviations = b.deviations(deviations[:0], i)
		if variance := t.best(i).variance; variance > 0 {
			pooled++
			for lag := range covariances {
				for k, d := range deviations[lag:] {
					covariances[lag] += d * deviations[k] / (variance * float64(count-lag))
				}
			}
		}
	}
	// Taking the mean away lowers every covariance by about the long-run variance over count.
	n, window := float64(count), covariances[0]
	longRun := window / (1 - 1/n)
	for lag := 1; lag < len(covariances); lag++ {
		// A chain that swings makes neighbouring batches disagree. Any other negative covariance is noise.
		covariance := covariances[lag] + longRun/n
		if swings := lag == 1 && covariance < -2*window/math.Sqrt(n*pooled); covariance <= 0 && !swings {
			break
		}
		window += 2 * covariances[lag]
		longRun = window / (1 - float64(2*lag+1)/n)
	}
	inflation := n / (n - 1)
	if longRun > 0 {
		inflation = max(0.3, longRun/covariances[0])
	}
	return inflation / n * float64(b.length) / float64(t.draws)
}
