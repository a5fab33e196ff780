package chain

import (
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
)

// sums counts each variable from its first draw, the origin, so that an offset costs no precision.
type sums struct {
	origin []float64
	// x and xx are of the draws. m and mm are of the best estimates of the same two
	// moments that came with the draws.
	x, xx, m, mm []float64
}

// newSums leaves the origins at zero.
func newSums(variables int) (s sums) {
	for _, column := range s.columns() {
		*column = make([]float64, variables)
	}
	return s
}

func (s *sums) columns() [5]*[]float64 { return [...]*[]float64{&s.origin, &s.x, &s.xx, &s.m, &s.mm} }

func (s *sums) variables() int { return len(s.origin) }

func (s sums) chunk(k int) sums {
	for _, column := range s.columns() {
		*column = parallel.ChunkOf(*column, k)
	}
	return s
}

var noControls [parallel.Chunk]float64

// add takes a chunk of a draw, sets offsets to its distances from the origins, and reports whether all is finite.
func (s *sums) add(offsets []float32, draw *engine.Draw, chunk int) bool {
	part, values, controls := s.chunk(chunk), parallel.ChunkOf(draw.Values, chunk), noControls[:]
	if draw.Control != nil {
		controls = parallel.ChunkOf(draw.Control, chunk)
	} else if draw.PathMean != nil {
		part.addPath(offsets, values, parallel.ChunkOf(draw.PathMean, chunk), parallel.ChunkOf(draw.PathVariance, chunk))
		return part.finite()
	}
	vec.Sums{Origin: part.origin, X: part.x, XX: part.xx, M: part.m, XM: part.mm}.Add(offsets, values, controls)
	return !math.IsNaN(float64(vec.Dot(offsets, offsets))) || part.finite()
}

func (s *sums) addPath(offsets []float32, values, means, variances []float64) {
	for i, origin := range s.origin {
		x, m := values[i]-origin, means[i]-origin
		s.x[i], s.xx[i], s.m[i], s.mm[i] = s.x[i]+x, s.xx[i]+x*x, s.m[i]+m, s.mm[i]+(m*m+variances[i])
		offsets[i] = float32(x)
	}
}

func (s *sums) finite() bool {
	check := 0.0
	for _, mm := range s.mm {
		check += mm - mm
	}
	return check == 0
}

// moments are a mean, and a variance about it.
type moments struct{ mean, variance float64 }

// plain returns the moments of a variable's draws themselves, with the mean counted from the origin.
func (s *sums) plain(i, draws int) moments {
	share := 1 / float64(draws)
	mean := s.x[i] * share
	return moments{mean, max(0, s.xx[i]*share-mean*mean)}
}

func (s *sums) sync(c *codec.Codec) {
	columns := s.columns()
	if c.Since(2) {
		for _, column := range columns {
			c.Floats(*column)
		}
		return
	}
	row := make([]float64, len(columns))
	for i := range s.variables() {
		c.Floats(row)
		for k, column := range columns {
			(*column)[i] = row[k]
		}
	}
}
