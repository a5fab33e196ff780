package factorgraph

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/engine"
)

// A rateBound is a sum of factors' bounds: rate + slope·t, for t from 0 to horizon.
type rateBound struct{ rate, slope, horizon float64 }

// zeroBound has an allowance for rounding, so that a tight bound is not taken for a broken one.
var zeroBound = rateBound{rate: 1e-4, horizon: math.Inf(1)}

func (r *rateBound) add(b Bound) {
	const rounding = 1e-7
	r.rate += b.Rate + rounding*math.Abs(b.Rate)
	r.slope += b.Slope + rounding*math.Abs(b.Slope)
	if b.Horizon != 0 {
		r.horizon = min(r.horizon, b.Horizon)
	}
}

// propose returns the first point of a Poisson process at the bound's rate. The event loop
// accepts it with the chance rate/bound, which is thinning.
//
// Lewis and Shedler (1979), "Simulation of nonhomogeneous Poisson processes by thinning".
func (r *rateBound) propose(now, mass float64) engine.Proposal {
	// Time must move on, so a horizon that it cannot resolve is a broken one.
	if math.IsNaN(r.rate-r.rate+r.slope-r.slope) || !(now+r.horizon > now) {
		return engine.Proposal{Time: math.NaN()}
	}
	wait := engine.Arrival(r.rate, r.slope, mass)
	if wait >= r.horizon {
		return engine.Proposal{Time: now + r.horizon, Kind: engine.Expiry}
	}
	return engine.Proposal{Time: now + wait, Bound: r.rate + r.slope*wait, Kind: engine.Thinned}
}

// A standingBound is what a clock's proposal rests on. The zero value is that of a clock that does not thin.
type standingBound struct {
	rateBound
	since float64
}

// thin makes a clock's proposal from a bound, which it keeps for audit.
func (t *tile) thin(clock int, bound rateBound, now, mass float64) engine.Proposal {
	t.standing[clock] = standingBound{bound, now}
	return bound.propose(now, mass)
}

// audit implements engine.Auditor, given the clock's rate as a function of time.
func (s *standingBound) audit(now float64, expired bool, rateAt func(float64) float64) (rate, bound float64) {
	// A horizon may end on a kink, and rounding may put a time too near it on the other side.
	const shortest, share = 1e-3, 63.0 / 64
	age := now - s.since
	if s.horizon == 0 || expired && age < shortest {
		return 0, 0
	}
	if expired {
		age *= share
		now = s.since + age
	}
	return rateAt(now), max(zeroBound.rate, s.rate+s.slope*age)
}

// bound bounds a boundable factor's rate. For the bouncy sampler, w is v itself.
func (t *tile) bound(n *node, x, v, w []float64, now float64) Bound {
	switch {
	case n.bounded != nil:
		// An input far from zero is known only to its last digits, which a steep bound magnifies.
		b, distance, speed := n.bounded.Bound(x, v, w), 0.0, 1e-100
		for k := range x {
			distance, speed = distance+math.Abs(x[k]), speed+math.Abs(v[k])
		}
		b.Rate += 1e-14 * distance * (math.Abs(b.Slope) / speed)
		return b
	case n.convex:
		return t.convexBound(n, x, v, w, now)
	}
	return Bound{Rate: n.limit * floats.Norm(w, 2)}
}
