package chain

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
)

// A tally is the streaming statistics of one chain.
type tally struct {
	draws int
	sums  []sums
	// covariance is that of the draws' control variates, if they have any.
	covariance []float64
	ranges     ranges

	batches    batches
	histograms histograms
	saved      keeper
	last       []float64 // the sampler's own memory, until its next step

	draw engine.Draw // the one being added
}

// sums counts one variable from its first draw, so that an offset costs no precision.
type sums struct {
	origin float64
	// x and xx are of the draws. m and mm are of the best estimates of the same two
	// moments that came with the draws.
	x, xx, m, mm float64
}

func newTally(saveDraws int) *tally { return &tally{saved: keeper{wanted: saveDraws, spacing: 1}} }

// open starts on a draw. Each of its chunks is then added, in any order, before close.
func (t *tally) open(draw engine.Draw) (chunks int, _ error) {
	if t.draws == 0 {
		t.begin(draw)
	}
	if len(draw.Values) != len(t.sums) || len(t.sums) == 0 {
		return 0, fmt.Errorf("a view gave %d numbers, and must give at least one, and as many each time", len(draw.Values))
	}
	t.draw, t.last, t.ranges = draw, draw.Values, draw.Ranges // a checkpoint of format 1 has no ranges
	t.draws++
	if t.batchJustEnded() {
		t.batches.open(len(t.sums))
	}
	t.saved.offer(t.draws, draw.Values)
	return parallel.Chunks(len(t.sums)), nil
}

func (t *tally) close() {
	t.batches.makeRoom()
	t.draw = engine.Draw{}
}

func (t *tally) begin(draw engine.Draw) {
	n := len(draw.Values)
	t.sums, t.covariance = make([]sums, n), draw.Covariance
	for i, x := range draw.Values {
		t.sums[i].origin = x
	}
	t.batches, t.histograms = newBatches(n), newHistograms(n)
}

func (t *tally) controlled() bool { return len(t.covariance) > 0 }

func (t *tally) untilBatchEnds() int {
	length := max(1, t.batches.length)
	return length - t.draws%length
}

func (t *tally) batchJustEnded() bool { return t.draws%t.batches.length == 0 }

var errNotFinite = errors.New("the chain reached a value that is not finite: check that the posterior is proper")

func (t *tally) addChunk(chunk int) error {
	sums := parallel.ChunkOf(t.sums, chunk)
	values := parallel.ChunkOf(t.draw.Values, chunk)
	first := chunk * parallel.Chunk
	control, pathMean, pathVariance := t.draw.Control, t.draw.PathMean, t.draw.PathVariance
	check := 0.0
	for i := range sums {
		s := &sums[i]
		x := values[i] - s.origin
		m, mm := x, x*x
		if control != nil {
			m = x - control[first+i]
			mm = x * m
		} else if pathMean != nil {
			m = pathMean[first+i] - s.origin
			mm = m*m + pathVariance[first+i]
		}
		s.x, s.xx, s.m, s.mm = s.x+x, s.xx+x*x, s.m+m, s.mm+mm
		check += mm
	}
	if math.IsNaN(check - check) {
		return errNotFinite
	}
	if t.batchJustEnded() {
		t.batches.close(first, sums, t.draws)
	}
	t.histograms.add(first, sums, values, t.draws)
	return nil
}

// moments are a mean, and a variance about it.
type moments struct{ mean, variance float64 }

// plain returns the moments of the draws themselves, with the mean counted from the origin.
func (s *sums) plain(draws int) moments {
	mean := s.x / float64(draws)
	return moments{mean, max(0, s.xx/float64(draws)-mean*mean)}
}

// variance estimates a variable's variance about the sample's mean, with all the aid that came with the draws.
func (t *tally) variance(i int) float64 {
	s, n := &t.sums[i], float64(t.draws)
	if !t.controlled() {
		return max(0, s.mm/n-s.m/n*s.m/n)
	}
	// Var x = Cov(x, x − control) + Cov(x, control). A very short run can take that below zero.
	if variance := s.mm/n - s.x/n*s.m/n + t.covarianceOf(i); variance > 0 {
		return variance
	}
	return s.plain(t.draws).variance
}

func (t *tally) covarianceOf(i int) float64 { return t.covariance[i*len(t.covariance)/len(t.sums)] }

func (t *tally) sync(c *codec.Codec) {
	codec.Natural(c, &t.draws)
	t.saved.sync(c)
	if t.draws == 0 {
		return
	}
	n := c.Length(len(t.sums), bytesPerVariable)
	c.Slice(&t.covariance)
	c.Require(n > 0 && n%max(1, len(t.covariance)) == 0, codec.ErrMalformed)
	t.ranges.sync(c, n)
	if c.Reading() {
		t.begin(engine.Draw{Values: make([]float64, n), Covariance: t.covariance})
		t.last = make([]float64, n)
	}
	c.Floats(t.last)
	flat := make([]float64, 0, 5*min(n, parallel.Chunk))
	for sums := range slices.Chunk(t.sums, parallel.Chunk) {
		flat = flat[:0]
		for _, s := range sums {
			flat = append(flat, s.origin, s.x, s.xx, s.m, s.mm)
		}
		c.Floats(flat)
		for i := range sums {
			s := &sums[i]
			s.origin, s.x, s.xx, s.m, s.mm = flat[5*i], flat[5*i+1], flat[5*i+2], flat[5*i+3], flat[5*i+4]
		}
	}
	t.batches.sync(c, t.draws, n)
	t.histograms.sync(c)
	c.Require(!slices.ContainsFunc(t.saved.draws, func(draw []float64) bool { return len(draw) != n }), codec.ErrMalformed)
}

// bytesPerVariable is the least that a saved tally takes.
const bytesPerVariable = 6*8 + 4*pilotDraws
