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

// statistics are the running statistics of one chain.
type statistics struct {
	draws int
	sums  []sums
	// covariance is that of the draws' control variates, if they have any.
	covariance []float64
	ranges     ranges

	batches    batches
	histograms histograms
	saved      thinnedDraws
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

func newStatistics(saveDraws int) *statistics {
	return &statistics{saved: thinnedDraws{wanted: saveDraws, spacing: 1}}
}

// open starts on a draw. Each of its chunks is then added, in any order, before close.
func (s *statistics) open(draw engine.Draw) (chunks int, _ error) {
	if s.draws == 0 {
		s.begin(draw)
	}
	if len(draw.Values) != len(s.sums) || len(s.sums) == 0 {
		return 0, fmt.Errorf("a view gave %d numbers, and must give at least one, and as many each time", len(draw.Values))
	}
	s.draw, s.last, s.ranges = draw, draw.Values, draw.Ranges // a checkpoint of format 1 has no ranges
	s.draws++
	if s.batchJustEnded() {
		s.batches.open(len(s.sums))
	}
	s.saved.offer(s.draws, draw.Values)
	return parallel.Chunks(len(s.sums)), nil
}

func (s *statistics) close() {
	s.batches.makeRoom()
	s.draw = engine.Draw{}
}

// add takes a whole draw on the caller's goroutine.
func (s *statistics) add(draw engine.Draw) error {
	chunks, err := s.open(draw)
	for chunk := 0; chunk < chunks && err == nil; chunk++ {
		err = s.addChunk(chunk)
	}
	s.close()
	return err
}

func (s *statistics) begin(draw engine.Draw) {
	n := len(draw.Values)
	s.sums, s.covariance = make([]sums, n), draw.Covariance
	for i, x := range draw.Values {
		s.sums[i].origin = x
	}
	s.batches, s.histograms = newBatches(n), newHistograms(n)
}

func (s *statistics) controlled() bool { return len(s.covariance) > 0 }

// knowsCovariance reports whether the control variates serve the variance too.
func (s *statistics) knowsCovariance() bool { return s.controlled() && s.covariance[0] > 0 }

func (s *statistics) untilBatchEnds() int {
	length := max(1, s.batches.length)
	return length - s.draws%length
}

func (s *statistics) batchJustEnded() bool { return s.draws%s.batches.length == 0 }

var errNotFinite = errors.New("the chain reached a value that is not finite: check that the posterior is proper")

func (s *statistics) addChunk(chunk int) error {
	sums := parallel.ChunkOf(s.sums, chunk)
	values := parallel.ChunkOf(s.draw.Values, chunk)
	first := chunk * parallel.Chunk
	control, pathMean, pathVariance := s.draw.Control, s.draw.PathMean, s.draw.PathVariance
	check := 0.0
	for i := range sums {
		sum := &sums[i]
		x := values[i] - sum.origin
		m, mm := x, x*x
		if control != nil {
			m = x - control[first+i]
			mm = x * m
		} else if pathMean != nil {
			m = pathMean[first+i] - sum.origin
			mm = m*m + pathVariance[first+i]
		}
		sum.x, sum.xx, sum.m, sum.mm = sum.x+x, sum.xx+x*x, sum.m+m, sum.mm+mm
		check += mm
	}
	if math.IsNaN(check - check) {
		return errNotFinite
	}
	if s.batchJustEnded() {
		s.batches.close(first, sums, s.draws)
	}
	s.histograms.add(first, sums, values, s.draws)
	return nil
}

// moments are a mean, and a variance about it.
type moments struct{ mean, variance float64 }

// plain returns the moments of the draws themselves, with the mean counted from the origin.
func (sum *sums) plain(draws int) moments {
	mean := sum.x / float64(draws)
	return moments{mean, max(0, sum.xx/float64(draws)-mean*mean)}
}

// variance estimates a variable's variance about the sample's mean, with all the aid that came with the draws.
func (s *statistics) variance(i int) float64 {
	sum, n := &s.sums[i], float64(s.draws)
	if !s.controlled() {
		return max(0, sum.mm/n-sum.m/n*sum.m/n)
	}
	if !s.knowsCovariance() {
		plain := sum.plain(s.draws)
		return plain.variance + (plain.mean-sum.m/n)*(plain.mean-sum.m/n) // about the sharper mean
	}
	// Var x = Cov(x, x − control) + Cov(x, control). A very short run can take that below zero.
	if variance := sum.mm/n - sum.x/n*sum.m/n + s.covarianceOf(i); variance > 0 {
		return variance
	}
	return sum.plain(s.draws).variance
}

func (s *statistics) covarianceOf(i int) float64 {
	return s.covariance[i*len(s.covariance)/len(s.sums)]
}

func (s *statistics) sync(c *codec.Codec) {
	codec.Natural(c, &s.draws)
	s.saved.sync(c)
	if s.draws == 0 {
		return
	}
	n := c.Length(len(s.sums), bytesPerVariable)
	c.Slice(&s.covariance)
	c.Require(n > 0 && n%max(1, len(s.covariance)) == 0, codec.ErrMalformed)
	s.ranges.sync(c, n)
	if c.Reading() {
		s.begin(engine.Draw{Values: make([]float64, n), Covariance: s.covariance})
		s.last = make([]float64, n)
	}
	c.Floats(s.last)
	flat := make([]float64, 0, 5*min(n, parallel.Chunk))
	for sums := range slices.Chunk(s.sums, parallel.Chunk) {
		flat = flat[:0]
		for _, sum := range sums {
			flat = append(flat, sum.origin, sum.x, sum.xx, sum.m, sum.mm)
		}
		c.Floats(flat)
		for i := range sums {
			sum := &sums[i]
			sum.origin, sum.x, sum.xx, sum.m, sum.mm = flat[5*i], flat[5*i+1], flat[5*i+2], flat[5*i+3], flat[5*i+4]
		}
	}
	s.batches.sync(c, s.draws, n)
	s.histograms.sync(c)
	c.Require(s.saved.allHave(n), codec.ErrMalformed)
}

// bytesPerVariable is the least that saved statistics take.
const bytesPerVariable = 6*8 + 4*pilotDraws
