package chain

import "example.com/carom/internal/codec"

// batches holds the batch means of a chain, as the running means at the end of each batch
// of draws. When there are too many, batches double in length and every other end goes.
//
// Flegal and Jones, "Batch means and spectral variance estimators in Markov chain
// Monte Carlo", Annals of Statistics 38 (2010).
type batches struct {
	length, capacity int
	ends, spare      []runningMeans
}

// runningMeans holds the means so far of sums.x and sums.m, for every variable.
type runningMeans struct{ x, m []float32 }

const mostBatches = 128

// newBatches takes fewer batches for more variables, whose errors are pooled anyway.
func newBatches(variables int) batches {
	b := batches{length: 1, capacity: 8}
	switch {
	case variables <= 1<<8:
		b.capacity = mostBatches
	case variables <= 1<<19:
		b.capacity = 24
	case variables <= 1<<22:
		b.capacity = 12
	}
	return b
}

func (b *batches) open(variables int) {
	if n := len(b.spare); n > 0 {
		b.ends, b.spare = append(b.ends, b.spare[n-1]), b.spare[:n-1]
		return
	}
	b.ends = append(b.ends, runningMeans{make([]float32, variables), make([]float32, variables)})
}

func (b *batches) close(first int, sums []sums, draws int) {
	last, share := b.ends[len(b.ends)-1], 1/float64(draws)
	for i := range sums {
		last.x[first+i], last.m[first+i] = float32(sums[i].x*share), float32(sums[i].m*share)
	}
}

func (b *batches) makeRoom() {
	if len(b.ends) < b.capacity {
		return
	}
	for k := range b.capacity / 2 {
		b.spare, b.ends[k] = append(b.spare, b.ends[2*k]), b.ends[2*k+1]
	}
	b.ends, b.length = b.ends[:b.capacity/2], 2*b.length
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
	for _, m := range b.ends {
		c.Singles(m.x)
		c.Singles(m.m)
	}
}

// of returns the running mean of x + weight·(m − x) for one variable.
func (r *runningMeans) of(i int, weight float64) float64 {
	return float64(r.x[i]) + weight*(float64(r.m[i])-float64(r.x[i]))
}

// mean returns that of all the batches.
func (b *batches) mean(i int, weight float64) float64 { return b.ends[len(b.ends)-1].of(i, weight) }

// deviations appends one variable's batch means, less their mean.
func (b *batches) deviations(dst []float64, i int, weight float64) []float64 {
	overall, before := b.mean(i, weight), 0.0
	for k := range b.ends {
		sum := float64(k+1) * (b.ends[k].of(i, weight) - overall)
		dst, before = append(dst, sum-before), sum
	}
	return dst
}
