package factorgraph

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A convexSearch is the state of the search for convex factors' bounds.
type convexSearch struct {
	span  float64 // where the next search starts
	ahead []float64
}

// instant is about the shortest time that an epoch's clock can resolve.
const instant = 1e-13

// convexBound bounds a convex factor over a span in which few proposals are expected.
// Any span gives a true bound, so adapting it does not affect the draws' law.
func (t *tile) convexBound(n *node, x, v, w []float64, now float64) Bound {
	const mostMass = 4
	room := t.room(n, now)
	if room < instant {
		return Bound{Horizon: instant} // the wall's clock is due, and will make this stale
	}
	for t.span = min(1, 2*t.span); ; t.span /= 2 {
		var b Bound
		if len(x) == 1 || &w[0] == &v[0] {
			b = t.monotone(n, x, v, w, min(t.span, room))
		} else {
			b = t.secant(n, x, v, w, min(t.span, room/3))
		}
		// A NaN or an overflow far ahead is a reason to look less far.
		if mass := b.Horizon * (b.Rate + b.Horizon*max(0, b.Slope)); mass <= mostMass || t.span < instant {
			return b
		}
	}
}

// room returns how far ahead a factor may be evaluated. Beyond a wall it need not be convex, and at
// one it may be infinite. So room ends halfway through the margin, which the variable never enters.
func (t *tile) room(n *node, now float64) float64 {
	room := math.Inf(1)
	if t.walled {
		for _, term := range t.termsOfFactor(n) {
			if t.moves(term.variable) {
				room = min(room, t.untilWithin(term.variable, t.margin(term.variable)/2, now))
			}
		}
	}
	return room
}

// margin returns how far short of its walls a variable turns. The rate of a convex factor such as −0.1·log x
// grows so slowly that paths would come nearer than floating point can resolve. Its density is
// bounded, so the margin holds a share of the mass that is as small as its own width.
func (t *tile) margin(variable int32) float64 {
	if !t.inConvex[variable] || t.variables[variable].circular {
		return 0
	}
	speed := t.speed[variable]
	return speed*1e-9 + min(speed*1e-4, 1e-13*math.Abs(t.wallAhead(variable)))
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
	// Where the rate is steep, rounding must not carry the path past the point that gave the bound.
	return Bound{Rate: t.rateAhead(n, x, v, w, span), Horizon: span * 63 / 64}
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
	for k, g := range t.grad[:len(x)] {
		rounding += 1e-15 * math.Abs(g*x[k])
	}
	return Bound{Rate: (beside - here + rounding) / span, Slope: ((beyond-beside)/span - tangent) / span, Horizon: span}
}
