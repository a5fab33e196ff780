package chain

import (
	"errors"
	"fmt"
	"sync"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
)

// statistics are the running statistics of one chain.
type statistics struct {
	draws int
	sums  sums
	// covariance is that of the draws' control variates, if they have any.
	covariance []float64
	ranges     ranges
	// tapers is the sum of the draws', and correction the last that came. Either may be empty.
	tapers     []float64
	correction []float32

	// compact means that the model is so large that batch means are kept in bytes. Its views follow it.
	compact    bool
	batches    batches
	histograms histograms
	saved      thinnedDraws
	last       []float64 // the sampler's own memory, until its next step

	draw engine.Draw // the one being added
}

// manyVariables is the size above which memory counts for more than the time that it takes to pack numbers.
const manyVariables = 1 << 17

func newStatistics(saveDraws int) *statistics {
	return &statistics{saved: thinnedDraws{wanted: saveDraws, spacing: 1}}
}

// open starts on a draw. Each of its chunks is then added, in any order, before close.
func (s *statistics) open(draw engine.Draw) (chunks int, _ error) {
	if s.draws == 0 {
		s.compact = s.compact || len(draw.Values) > manyVariables
		s.begin(draw.Values, len(draw.Taper) > 0, len(draw.Correction) > 0)
	}
	if len(draw.Values) != s.variables() || s.variables() == 0 {
		return 0, fmt.Errorf("a view gave %d numbers, and must give at least one, and as many each time", len(draw.Values))
	}
	s.draw, s.last, s.covariance, s.ranges = draw, draw.Values, draw.Covariance, draw.Ranges // a checkpoint of format 1 has no ranges
	s.draws++
	s.saved.offer(s.draws, draw.Values)
	return parallel.Chunks(s.variables()), nil
}

func (s *statistics) close() {
	if s.batchJustEnded() {
		s.batches.advance()
	}
	s.draw = engine.Draw{}
}

// add takes a whole draw on the caller's goroutine.
func (s *statistics) add(draw engine.Draw) error {
	chunks, err := s.open(draw)
	if err != nil {
		return err
	}
	defer s.close()
	for chunk := 0; chunk < chunks && err == nil; chunk++ {
		err = s.addChunk(chunk)
	}
	return err
}

func (s *statistics) begin(origin []float64, tapered, corrected bool) {
	n := len(origin)
	s.sums = newSums(n)
	copy(s.sums.origin, origin)
	if tapered {
		s.tapers = make([]float64, n)
	}
	if corrected {
		s.correction = make([]float32, n)
	}
	s.batches, s.histograms = newBatches(n, s.compact && n > fewVariables, corrected), newHistograms(n)
}

func (s *statistics) variables() int { return s.sums.variables() }

func (s *statistics) controlled() bool { return len(s.covariance) > 0 }

func (s *statistics) corrected() bool { return len(s.correction) > 0 }

// knowsCovariance reports whether the control variates serve the variance too.
func (s *statistics) knowsCovariance() bool {
	return s.local() || s.controlled() && s.covariance[0] > 0
}

// local reports whether each variable's control variate expects a variance of its own.
func (s *statistics) local() bool { return len(s.covariance) == s.variables() }

func (s *statistics) untilBatchEnds() int {
	length := max(1, s.batches.length)
	return length - s.draws%length
}

func (s *statistics) batchJustEnded() bool { return s.draws%s.batches.length == 0 }

var errNotFinite = errors.New("the chain reached a value that is not finite: check that the posterior is proper")

var rooms = sync.Pool{New: func() any { return new([parallel.Chunk]float32) }}

func (s *statistics) addChunk(chunk int) error {
	room := rooms.Get().(*[parallel.Chunk]float32)
	defer rooms.Put(room)
	offsets := room[:len(parallel.ChunkOf(s.draw.Values, chunk))]
	if !s.sums.add(offsets, &s.draw, chunk) {
		return errNotFinite
	}
	s.histograms.add(chunk, offsets, &s.sums, s.draws)
	if len(s.tapers) > 0 {
		sums := parallel.ChunkOf(s.tapers, chunk)
		for i, taper := range parallel.ChunkOf(s.draw.Taper, chunk) {
			sums[i] += float64(taper)
		}
	}
	var correction []float32
	if s.corrected() {
		if correction = parallel.ChunkOf(s.correction, chunk); len(s.draw.Correction) > 0 {
			copy(correction, parallel.ChunkOf(s.draw.Correction, chunk))
		}
	}
	if s.batchJustEnded() {
		s.batches.end(chunk, &s.sums, correction, s.draws, offsets)
	}
	return nil
}

func (s *statistics) correctionOf(i int) float64 {
	if !s.corrected() {
		return 0
	}
	return float64(s.correction[i])
}

func (s *statistics) plain(i int) moments { return s.sums.plain(i, s.draws) }

// variance estimates a variable's variance about the sample's mean, with all the aid that came with the draws.
func (s *statistics) variance(i int) float64 {
	share := 1 / float64(s.draws)
	m, mm := s.sums.m[i]*share, s.sums.mm[i]*share
	if !s.controlled() {
		return max(0, mm-m*m)
	}
	if !s.knowsCovariance() {
		plain := s.plain(i)
		return plain.variance + (plain.mean-m)*(plain.mean-m) // about the sharper mean
	}
	// Var x = Cov(x, x − control) + Cov(x, control). A very short run can take that below zero.
	// It is taken about the corrected mean, m − shift.
	x, shift := s.sums.x[i]*share, s.correctionOf(i)*share
	if variance := mm - x*m + (x-m+shift)*shift + s.covarianceOf(i); variance > 0 {
		return variance
	}
	plain := s.plain(i).variance
	if expected := s.covarianceOf(i); s.local() && expected > 0 { // so can one long excursion, which swells the plain variance
		return min(plain, expected)
	}
	return plain
}

func (s *statistics) covarianceOf(i int) float64 {
	var c float64
	switch {
	case len(s.covariance) == 1: // these two spare a division
		c = s.covariance[0]
	case s.local():
		c = s.covariance[i]
	default:
		c = s.covariance[i*len(s.covariance)/s.variables()]
	}
	if len(s.tapers) > 0 {
		c *= s.tapers[i] / float64(s.draws)
	} else if len(s.ranges) > 0 {
		c *= s.sums.origin[i] + s.sums.m[i]/float64(s.draws)
	}
	return max(0, c)
}

func (s *statistics) sync(c *codec.Codec) {
	codec.Natural(c, &s.draws)
	s.saved.sync(c)
	if s.draws == 0 {
		return
	}
	n := c.Length(s.variables(), bytesPerVariable)
	c.Slice(&s.covariance)
	c.Require(n > 0 && n%max(1, len(s.covariance)) == 0, codec.ErrMalformed)
	s.ranges.sync(c, n)
	if c.Since(2) {
		c.Bool(&s.compact)
	} else {
		s.compact = n > manyVariables
	}
	tapered, corrected := len(s.tapers) > 0, s.corrected()
	if c.Since(3) {
		c.Bool(&tapered, &corrected)
	}
	if c.Reading() {
		s.last = make([]float64, n)
		s.begin(s.last, tapered, corrected)
	}
	c.Floats(s.tapers)
	c.Singles(s.correction)
	c.Floats(s.last)
	s.sums.sync(c)
	s.batches.sync(c, s.draws, n)
	s.histograms.sync(c, &s.sums, s.draws)
	c.Require(s.saved.allHave(n), codec.ErrMalformed)
}

// bytesPerVariable is the least that saved statistics take.
const bytesPerVariable = 7*8 + leastBins
