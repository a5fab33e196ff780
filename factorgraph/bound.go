package factorgraph

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/engine"
)

// A ceiling is a sum of bounds.
type ceiling struct{ rate, slope, horizon float64 }

// emptyCeiling has an allowance for rounding, so that a tight bound is not taken for a broken one.
var emptyCeiling = ceiling{rate: 1e-4, horizon: math.Inf(1)}

func (c *ceiling) add(b Bound) {
	const rounding = 1e-7
	c.rate += b.Rate + rounding*math.Abs(b.Rate)
	c.slope += b.Slope + rounding*math.Abs(b.Slope)
	if b.Horizon != 0 {
		c.horizon = min(c.horizon, b.Horizon)
	}
}

func (c *ceiling) propose(now, mass float64) engine.Proposal {
	// Time must move on, so a horizon that it cannot resolve is a broken one.
	if math.IsNaN(c.rate-c.rate+c.slope-c.slope) || !(now+c.horizon > now) {
		return engine.Proposal{Time: math.NaN()}
	}
	wait := engine.Arrival(c.rate, c.slope, mass)
	if wait >= c.horizon {
		return engine.Proposal{Time: now + c.horizon, Kind: engine.Expiry}
	}
	return engine.Proposal{Time: now + wait, Bound: c.rate + c.slope*wait, Kind: engine.Thinned}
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
		return t.lookAhead(n, x, v, w, now)
	}
	return Bound{Rate: n.limit * floats.Norm(w, 2)}
}

// A lookout is the state of the search for convex factors' bounds.
type lookout struct {
	span  float64 // where the next search starts
	ahead []float64
}

// instant is a time in which a bounded rate has no effect that the random variates could resolve.
const instant = 1e-9

// lookAhead bounds a convex factor over a span in which few proposals are expected.
// Any span gives a true bound, so adapting it does not affect the draws' law.
func (t *tile) lookAhead(n *node, x, v, w []float64, now float64) Bound {
	const mostMass = 4
	room := t.room(n, now)
	if room < instant {
		return Bound{Rate: t.rateAhead(n, x, v, w, 0), Horizon: room + instant}
	}
	for t.span = min(1, 2*t.span); t.span > instant; t.span /= 2 {
		var b Bound
		if len(x) == 1 || &w[0] == &v[0] {
			b = t.monotone(n, x, v, w, min(t.span, room-instant/2))
		} else {
			b = t.secant(n, x, v, w, min(t.span, room/3))
		}
		// A NaN or an overflow far ahead is a reason to look less far.
		if mass := b.Horizon * (b.Rate + b.Horizon*max(0, b.Slope)); mass <= mostMass {
			return b
		}
	}
	return Bound{Rate: math.NaN()}
}

// room returns how long a factor has before one of its variables meets a wall,
// beyond which it need not be convex.
func (t *tile) room(n *node, now float64) float64 {
	room := math.Inf(1)
	if t.walled {
		for _, term := range t.termsOfFactor(n) {
			if t.moves(term.variable) {
				room = min(room, t.untilWall(term.variable, now))
			}
		}
	}
	return room
}

func (t *tile) rateAhead(n *node, x, v, w []float64, span float64) float64 {
	grad := t.grad[:len(x)]
	n.Gradient(grad, floats.AddScaledTo(t.ahead[:len(x)], x, span, v))
	return floats.Dot(grad, w)
}

// monotone serves when w is parallel to v. The rate then rises all the way if they
// point the same way, and otherwise it falls.
func (t *tile) monotone(n *node, x, v, w []float64, span float64) Bound {
	if len(x) == 1 && v[0]*w[0] <= 0 {
		return Bound{Rate: t.rateAhead(n, x, v, w, 0), Horizon: span}
	}
	return Bound{Rate: t.rateAhead(n, x, v, w, span), Horizon: span}
}

// secant serves for any w. At y on the path, the rate is at most (U(y + span·w) −
// U(y))/span. The first term lies below its chord, and the second above its tangent.
func (t *tile) secant(n *node, x, v, w []float64, span float64) Bound {
	tangent := t.rateAhead(n, x, v, v, 0)
	y := floats.AddScaledTo(t.ahead[:len(x)], x, span, w)
	here, beside := n.Value(x), n.Value(y)
	floats.AddScaled(y, span, v)
	beyond := n.Value(y)
	rounding := 1e-14 * (math.Abs(here) + math.Abs(beyond))
	return Bound{Rate: (beside - here + rounding) / span, Slope: ((beyond-beside)/span - tangent) / span, Horizon: span}
}
