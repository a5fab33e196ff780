package chain

import (
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
)

// batches holds the batch means of a chain. When there are too many, they are joined in pairs.
//
// Flegal and Jones, "Batch means and spectral variance estimators in Markov chain
// Monte Carlo", Annals of Statistics 38 (2010).
type batches struct {
	// count batches have ended, and each has length draws.
	count, length, capacity int
	// corrected batches end only where a correction is due.
	corrected bool
	x, m      series // of sums.x and sums.m
}

// A series holds the batch means of one quantity, for every variable.
type series interface {
	// append gives the variables from first their batch k, by the means of all batches up to it. The last of a full set comes before a join.
	append(first, k int, last bool, means []float32)
	// join follows once all variables have a full set of batches, and leaves half as many.
	join()
	// meanOf returns a variable's mean over the first few of count batches.
	meanOf(i, few, count int) float64
	// addDeviations adds a multiple of all of a variable's batch means, less their mean.
	addDeviations(sum []float64, i int, weight float64)
	// resolution returns the least difference between them that is sure to show.
	resolution(i int) float64
	sync(c *codec.Codec, count int)
}

const mostBatches = 128

// newBatches takes fewer batches for more variables, whose errors are pooled anyway.
func newBatches(variables int, compact, corrected bool) batches {
	b := batches{length: 1, capacity: 8, corrected: corrected}
	switch {
	case variables <= 1<<8:
		b.capacity = mostBatches
	case variables <= 1<<19:
		b.capacity = 24
	case variables <= 1<<22:
		b.capacity = 12
	}
	if compact {
		b.x, b.m = newContrasts(variables, b.capacity), newContrasts(variables, b.capacity)
	} else {
		b.x, b.m = newRunningMeans(variables, b.capacity), newRunningMeans(variables, b.capacity)
	}
	return b
}

// full returns how many batches are joined in pairs.
func (b *batches) full() int {
	if b.corrected && b.length < engine.CorrectionPeriod {
		return 4
	}
	return b.capacity
}

// end ends a batch for a chunk of the variables, with room for a number of each. Once all chunks have had their turn, advance must follow.
func (b *batches) end(chunk int, s *sums, correction []float32, draws int, room []float32) {
	last := b.count+1 == b.full()
	vec.Narrow(room, parallel.ChunkOf(s.x, chunk), 0, 1/float64(draws))
	b.x.append(chunk*parallel.Chunk, b.count, last, room)
	vec.Narrow(room, parallel.ChunkOf(s.m, chunk), 0, 1/float64(draws))
	if b.corrected {
		vec.Blend(room, 1, room, -1/float32(draws), correction, 0, room)
	}
	b.m.append(chunk*parallel.Chunk, b.count, last, room)
}

func (b *batches) advance() {
	if b.count++; b.count == b.full() {
		b.count, b.length = b.count/2, 2*b.length
		b.x.join()
		b.m.join()
	}
}

func (b *batches) sync(c *codec.Codec, draws, variables int) {
	if c.Reading() {
		for draws/b.length >= b.full() {
			b.length *= 2
		}
		b.count = draws / b.length
	}
	if c.Since(2) {
		b.x.sync(c, b.count)
		b.m.sync(c, b.count)
		return
	}
	means := make([]float32, variables)
	for k := range b.count {
		for _, s := range []series{b.x, b.m} {
			c.Singles(means)
			s.append(0, k, false, means)
		}
	}
}

// mean returns that of x + weight·(m − x) over all the batches, for one variable.
func (b *batches) mean(i int, weight float64) float64 {
	x := b.x.meanOf(i, b.count, b.count)
	return x + weight*(b.m.meanOf(i, b.count, b.count)-x)
}

// deviations returns its batch means, less their mean. They take the place of room, if that is large enough.
func (b *batches) deviations(room []float64, i int, weight float64) []float64 {
	room = append(room[:0], make([]float64, b.count)...)
	if weight != 1 {
		b.x.addDeviations(room, i, 1-weight)
	}
	b.m.addDeviations(room, i, weight)
	return room
}

func (b *batches) resolution(i int, weight float64) float64 {
	return math.Abs(1-weight)*b.x.resolution(i) + weight*b.m.resolution(i)
}

// runningMeans are a series of the means so far, by batch and variable.
type runningMeans [][]float32

func newRunningMeans(variables, capacity int) runningMeans {
	r := make(runningMeans, capacity)
	for k := range r {
		r[k] = make([]float32, variables)
	}
	return r
}

func (r runningMeans) append(first, k int, _ bool, means []float32) { copy(r[k][first:], means) }

func (r runningMeans) join() {
	for k := range len(r) / 2 {
		r[k], r[2*k+1] = r[2*k+1], r[k]
	}
}

func (r runningMeans) meanOf(i, few, _ int) float64 { return float64(r[few-1][i]) }

func (r runningMeans) addDeviations(sum []float64, i int, weight float64) {
	overall, before, batches := float64(r[len(sum)-1][i]), 0.0, 0.0
	for k, means := range r[:len(sum)] {
		batches += weight
		upTo := batches * (float64(means[i]) - overall)
		sum[k], before = sum[k]+(upTo-before), upTo
	}
}

func (r runningMeans) resolution(int) float64 { return 0 }

func (r runningMeans) sync(c *codec.Codec, count int) {
	for _, means := range r[:count] {
		c.Singles(means)
	}
}
