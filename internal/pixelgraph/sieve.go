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
	shortlist            [48]timedPoint
}

type timedPoint struct {
	point
	time float64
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

// sift fills the shortlist, or returns false if the window has nothing left for it.
func (s *sieve) sift() bool {
	s.kept, s.looked = 0, 0
	for s.kept == 0 && s.sifted < len(s.points) {
		first, end := s.sifted, min(len(s.points), s.sifted+len(s.shortlist))
		reach := s.reach(s.times[first], s.times[end-1])
		s.kept, s.sifted = s.keep(s.points[first:end], s.times[first:end], reach), end
	}
	return s.kept > 0
}

// keep lists the points that lie below their bounds, as in vec.Window. It makes most of
// the tests that would mispredict, and so it makes them without a branch.
func (s *sieve) keep(points []point, times []float64, reach float32) (kept int) {
	// This is Pushes.At, on slices of one length so that a single bounds check serves.
	force := s.pushes.Force
	jerk, sign := s.pushes.Jerk[:len(force)], s.pushes.Sign[:len(force)]
	now, times := float32(times[0]), times[:len(points)]
	for k, p := range points {
		push, excess := sign[p.pixel]*(force[p.pixel]+now*jerk[p.pixel]), p.level-reach
		s.shortlist[kept] = timedPoint{p, times[k]}
		kept += 1 ^ (bit(push <= -reach) | bit(excess >= push)&bit(excess >= -push))
	}
	return kept
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}
