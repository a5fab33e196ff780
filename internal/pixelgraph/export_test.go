package pixelgraph

import (
	"image"
	"slices"

	"example.com/carom/internal/engine"
)

// Tiles returns the current cut.
func (g *Tiling) Tiles() []image.Rectangle { return g.tiles }

// NarrowBands plants a fault.
func (g *Tiling) NarrowBands() {
	g.rows.band--
	g.cols.band--
}

// UnderstateGain plants a fault in the bound on how fast a Zig-Zag rate can grow.
func (g *Tiling) UnderstateGain() { g.Gain *= 0.9 }

// Divide is a divisor's quotient.
func Divide(n, d int) int { return newDivisor(d).into(n) }

// Simultaneous makes a bouncer's tiles, which one worker runs in turn, all read the
// state as it was when the epoch began, as they may with many workers.
func Simultaneous(b engine.Bouncer) engine.Bouncer { return &simultaneous{bouncer: b.(*bouncer)} }

type simultaneous struct {
	*bouncer
	before []float64
}

func (s *simultaneous) Load(tile int, state engine.State) int {
	if tile == 0 {
		s.before = slices.Clone(state.X)
	}
	clocks := s.bouncer.Load(tile, engine.State{X: s.before, V: state.V})
	s.state = state
	return clocks
}
