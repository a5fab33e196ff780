package energy

import (
	"slices"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/pixel/grid"
)

// An Energy is a sum of terms, of which one is kinked, on a picture's canvas.
type Energy struct {
	*grid.Canvas
	Terms []Term
	// Positive puts a wall at zero under every pixel.
	Positive bool
	// Start, if set, is about the posterior mean less the Level, on the canvas.
	Start []float32
	// Legacy, if set, writes the fingerprint that an earlier format gave this energy, which must not change.
	Legacy func(*codec.Codec)
}

// Identity is as in engine.Process.
func (e *Energy) Identity() uint64 {
	if e.Legacy != nil {
		return codec.Fingerprint(e.Legacy)
	}
	return codec.Fingerprint(func(c *codec.Codec) {
		for _, y := range e.Outline().Observations {
			y.Fingerprint(c)
		}
		if e.Positive {
			c.Match(1)
		}
		for _, term := range e.Terms {
			term.Fingerprint(c)
		}
	})
}

// Outline returns that of all the terms.
func (e *Energy) Outline() (o Outline) {
	o.Uneven = e.Positive
	for _, term := range e.Terms {
		term.Outline(&o)
	}
	return o
}

// Limits returns those of the sum.
func (e *Energy) Limits() (sum Limits) {
	for _, term := range e.Terms {
		l := term.Limits()
		sum = Limits{sum.Reach.Union(l.Reach), sum.Lipschitz + l.Lipschitz, sum.Steepest + l.Steepest, sum.Weight + l.Weight, sum.Absolute || l.Absolute}
	}
	return sum
}

// Band returns the width of a band that no factor crosses.
func (e *Energy) Band() (band box.Point) {
	for _, term := range e.Terms {
		band = band.Max(term.Limits().Reach.Span())
	}
	return band
}

// Halo returns how far the kinked factors of some pixels read beyond them.
func (e *Energy) Halo() (halo box.Point) {
	for _, term := range e.Terms {
		if l := term.Limits(); l.Kinked() {
			halo = halo.Max(l.Reach.Span())
		}
	}
	return halo
}

// Only returns the energy of one term.
func (e *Energy) Only(term int) *Energy {
	return &Energy{Canvas: e.Canvas, Terms: e.Terms[term : term+1], Positive: e.Positive}
}

// Kinked returns the index of that term.
func (e *Energy) Kinked() int {
	return slices.IndexFunc(e.Terms, func(t Term) bool { return t.Limits().Kinked() })
}

// Level returns the first observation's mean, or zero if there are walls. Values that count from it lose no precision to an offset.
func (e *Energy) Level() float64 {
	if seen := e.Outline().Observations; len(seen) > 0 && !e.Positive {
		return seen[0].Mean
	}
	return 0
}

// Scale returns the scale of float32 values with the given unit. They count from the Level where they can.
func (e *Energy) Scale(unit float64) grid.Scale {
	if e.Limits().Absolute {
		return grid.Scale{Unit: unit}
	}
	return grid.Scale{Centre: e.Level(), Unit: unit}
}
