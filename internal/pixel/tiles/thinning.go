package tiles

import (
	"math"

	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/random"
)

// limits hold whatever the pixels do.
type limits struct {
	margin float64 // the most that the bounded forces add to a rate
	jerk   float64 // how fast a push can change
}

// thinning narrows the points at which pixels may flip down to those that are worth a
// look. It bounds the rates twice: of all pixels for a window, and then of the next few
// points for their own, much shorter time.
type thinning struct {
	candidates
	pushes         vec.Pushes
	margin, growth float32 // the limits, with an allowance for rounding
	// Windows double in length, up to the longest.
	length, longest float64

	// thinned counts the window's points that have been thinned. The last few left kept
	// of theirs on the shortlist, of which looked have been looked at.
	thinned, kept, looked int
	shortlist             [48]timedPoint
}

type timedPoint struct {
	point
	time float64
}

// start begins an epoch for the first pixels of the pushes.
func (s *thinning) start(pixels int, key random.Key, l limits) {
	const allowance = 1.001
	// A longer window spares passes, and has looser bounds. It should leave a pixel under one point.
	const balance, mostMass = 0.12, 0.25
	s.reset(pixels, key)
	s.margin, s.growth = float32(allowance*l.margin), float32(allowance*l.jerk)
	s.longest = min(balance/math.Sqrt(l.jerk), mostMass/l.margin)
	// Far from the posterior a push may be huge, until the pixel has flipped.
	forces := s.pushes.Force[:pixels]
	s.length = min(s.longest, 1/math.Sqrt(float64(vec.Dot(forces, forces))))
	s.thinned, s.kept, s.looked = 0, 0, 0
}

// reach returns the most that a rate can exceed its pixel's push at one time, up to another.
func (s *thinning) reach(from, to float64) float32 {
	const slip = 1e-5 // from rounding in a force, which grows with the time that it counts from
	return s.margin + s.growth*float32(to-from+slip*to)
}

// nextWindow returns the time at which it starts.
func (s *thinning) nextWindow() float64 {
	start := s.end()
	s.advance(&s.pushes, s.length, vec.Window{
		Start: float32(start),
		Reach: s.reach(start, start+s.length),
		Span:  float32(s.length),
	})
	s.thinned, s.length = 0, min(2*s.length, s.longest)
	return start
}

// thin fills the shortlist, or returns false if the window has nothing left for it.
func (s *thinning) thin() bool {
	s.kept, s.looked = 0, 0
	for s.kept == 0 && s.thinned < len(s.points) {
		first, end := s.thinned, min(len(s.points), s.thinned+len(s.shortlist))
		reach := s.reach(s.times[first], s.times[end-1])
		s.kept, s.thinned = s.keep(s.points[first:end], s.times[first:end], reach), end
	}
	return s.kept > 0
}

// keep lists the points that lie below their bounds, as in vec.Window. It makes most of
// the tests that would mispredict, and so it makes them without a branch.
func (s *thinning) keep(points []point, times []float64, reach float32) (kept int) {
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
