package tiles

import (
	"slices"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/internal/random"
)

// Tiles returns the current cut.
func (g *Tiling) Tiles() []box.Box { return g.tiles }

// NarrowBands plants a fault.
func (g *Tiling) NarrowBands() {
	g.rows.band--
	g.cols.band--
}

// NarrowPlanes plants it between the planes alone.
func (g *Tiling) NarrowPlanes() { g.planes.band-- }

// UnderstateLipschitz and UnderstateSteepest plant faults in the limits on which Zig-Zag rests.
func (g *Tiling) UnderstateLipschitz() { g.limits.Lipschitz *= 0.8 }
func (g *Tiling) UnderstateSteepest()  { g.limits.Steepest *= 0.8 }

// Stir gives the velocities a law that is far from spherical, and suits no posterior in particular.
func (g *Tiling) Stir() {
	g.Correlation = precondition.Correlation{Down: 0.3, Across: -0.4}
	for i := range g.Speeds {
		g.Speeds[i] = float32(0.5 + 1.5*random.Key(0).Child(i).Float64())
	}
}

// Misread plants a fault: the velocities lack a correlation that the reflections allow for.
func Misread(b engine.Bouncer) {
	m := &b.(*bouncer).covariance
	m.across = newRoot(0, len(m.across))
}

// Mirrored makes bounces keep the speed, which shows whether they use the right covariance.
func Mirrored(b engine.Bouncer) engine.Bouncer {
	b.(*bouncer).rebound = func(rate, _ float32) float32 { return -rate }
	return b
}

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
	clocks := s.bouncer.Load(tile, engine.State{X: s.before, V: state.V, Key: state.Key})
	s.state = state
	return clocks
}
