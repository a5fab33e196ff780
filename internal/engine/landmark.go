package engine

import (
	"math"

	"example.com/carom/internal/codec"
)

// A fingerprint holds a term's values near the origin, in float32 so that processors agree on
// them. That hides a shift of 10 in a term that is centred on 1.7e9. Landmarks add what those
// values hide. Most models have none, and keep the identity that format 1 gave them.
type Landmarks []float64

// resolution is the ratio of a distance to a detail above which float32 is not trusted with it.
const resolution = 1 << 16

// Refine returns an identity that tells the landmarks apart too.
func (l Landmarks) Refine(identity uint64) uint64 {
	if len(l) == 0 {
		return identity
	}
	return codec.Fingerprint(func(c *codec.Codec) {
		c.Word(&identity)
		c.Floats(l)
	})
}

// Survey adds the landmarks of a term along a line, given its value at t = 0 and its slope. They
// are where the slope has halved, on the way downhill, or where a flat stretch ends.
func (l *Landmarks) Survey(term int, value float64, slope func(t float64) float64) {
	first := slope(0)
	if math.IsNaN(first) {
		return
	}
	if size := math.Abs(value); size > resolution*max(1, math.Abs(first)) || size > math.MaxFloat32 {
		fraction, exponent := math.Frexp(first)
		*l = append(*l, float64(term), float64(float32(fraction)), float64(exponent))
	}
	for _, side := range []float64{-1, 1} {
		if side*first > 0 {
			continue
		}
		if at, hidden := findBend(func(t float64) float64 { return side * slope(side*t) }, side*first); hidden {
			*l = append(*l, float64(term), side*at)
		}
	}
}

// findBend finds, to about a hundredth of the term's width, where a slope that begins at first ≤ 0 comes to
// exceed first/2. Bisection gives the same bits on all processors, unless rounding decides a comparison.
func findBend(slope func(t float64) float64, first float64) (at float64, hidden bool) {
	const farthest = 1 << 72
	low, high := 0.0, 1.0
	before, after := first, slope(high)
	for ; after <= first/2; after = slope(high) {
		if low, high, before = high, 16*high, after; high > farthest {
			return 0, false
		}
	}
	// Over the term's width, its slope changes by about the inverse of that.
	narrow := func(bend float64) {
		for (after-before)*(high-low) > bend {
			middle := (low + high) / 2
			if middle == low || middle == high {
				return
			}
			if s := slope(middle); s <= first/2 {
				low, before = middle, s
			} else {
				high, after = middle, s
			}
		}
	}
	if narrow(0.5); first != 0 && high < resolution*(high-low) {
		return 0, false
	}
	narrow(1e-4)
	return high, true
}

// Refined is a Process, Tiling or Splitting whose Identity may have Landmarks.
type Refined interface {
	// CoarseIdentity leaves them out, as checkpoints of format 1 do.
	CoarseIdentity() uint64
}

// CoarseIdentity returns the identity that a checkpoint of format 1 holds.
func CoarseIdentity(of interface{ Identity() uint64 }) uint64 {
	if refined, ok := of.(Refined); ok {
		return refined.CoarseIdentity()
	}
	return of.Identity()
}
