package pixelgraph

import (
	"math"

	"example.com/carom/internal/random"
	"example.com/carom/internal/vec"
)

// limits hold whatever the pixels do.
type limits struct {
	margin float64 // the most that TV adds to a rate
	jerk   float64 // how fast a push can change
}

// A sieve narrows the points at which pixels may flip down to those that are worth a
// look. It bounds the rates twice: of all pixels for a window, and then of the next few
// points for their own, much shorter time.
type sieve struct {
	agenda
	pushes         vec.Pushes
	margin, growth float32 // the limits, with an allowance for rounding
	unit           float64 // the area, in time and level, that holds one point on average
	// Windows double in length, up to the longest.
	length, longest float64

	// sifted counts the window's points that have been sifted. The last few left kept
	// of theirs on the shortlist, of which looked have been looked at.
	sifted, kept, looked int
	shortlist            [32]uint32
}

// start begins an epoch for the first pixels of the pushes.
func (s *sieve) start(pixels int, key random.Key, l limits, unit float64) {
	const allowance = 1.001
	// A longer window spares passes, and has looser bounds. It should leave a pixel under one point.
	const balance, mostMass = 0.12, 0.25
	s.reset(pixels, key)
	s.margin, s.growth, s.unit = float32(allowance*l.margin), float32(allowance*l.jerk), unit
	s.longest = min(balance*math.Sqrt(unit/l.jerk), mostMass*unit/l.margin)
	// Far from the posterior a push may be huge, until the pixel has flipped.
	forces := s.pushes.Force[:pixels]
	s.length = min(s.longest, unit/math.Sqrt(float64(vec.Dot(forces, forces))))
	s.sifted, s.kept, s.looked = 0, 0, 0
}

// reach returns the most that a rate can exceed its pixel's push at one time, up to another.
func (s *sieve) reach(from, to float64) float32 {
	const slip = 1e-5 // from rounding in a force, which grows with the time that it counts from
	return s.margin + s.growth*float32(to-from+slip*to)
}

// nextWindow returns the time at which it starts.
func (s *sieve) nextWindow() float64 {
	start := s.end()
	s.advance(&s.pushes, s.length, vec.Window{
		Start: float32(start),
		Reach: s.reach(start, start+s.length),
		Span:  float32(s.length / s.unit),
	})
	s.sifted, s.length = 0, min(2*s.length, s.longest)
	return start
}

// sift fills the shortlist, or returns false if the window has nothing left for it. Most
// of the tests that would mispredict are made here, without a branch.
func (s *sieve) sift() bool {
	var kept uint
	for pushes := s.pushes; kept == 0 && s.sifted < len(s.points); {
		first, end := s.sifted, min(len(s.points), s.sifted+len(s.shortlist))
		now, reach := float32(s.times[first]), s.reach(s.times[first], s.times[end-1])
		for k, p := range s.points[first:end] {
			push := pushes.At(p.pixel, now)
			s.shortlist[kept%uint(len(s.shortlist))] = uint32(first + k)
			kept += 1 ^ (bit(push <= -reach) | bit(p.level >= vec.Abs(push)+reach))
		}
		s.sifted = end
	}
	s.kept, s.looked = int(kept), 0
	return kept > 0
}

func bit(set bool) uint {
	if set {
		return 1
	}
	return 0
}
