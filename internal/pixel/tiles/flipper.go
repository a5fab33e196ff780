package tiles

import (
	"math"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
)

// A flipper shows the event loop one clock, which is the first of its pixels' own. A
// pixel's rate is the push of the terms' linear forces against it, plus that of their bounded ones.
type flipper struct {
	tile
	thinning
	forces []energy.Force
	linear energy.Linear // the planes of the pushes
	limits limits
	// A point names its pixel by one index, which all of those planes share.
	positions   []float32
	stride, gap grid.Divisor
	proposed    uint32 // the pixel of the last point
}

// NewFlipper implements engine.Tiling.
func (g *Tiling) NewFlipper() engine.Flipper {
	f := &flipper{tile: g.newTile(1)}
	f.limits = limits{margin: g.limits.Steepest * g.Unit, jerk: g.limits.Lipschitz * g.Unit * g.Unit}
	f.linear = energy.Linear{Force: f.Vel.Like(), Jerk: f.Vel.Like()}
	f.stride, f.gap = grid.NewDivisor(f.Vel.Stride()), grid.NewDivisor(f.Vel.Gap())
	f.positions = f.Pos.Rest()
	f.pushes = vec.Pushes{Force: f.linear.Force.Rest(), Jerk: f.linear.Jerk.Rest(), Sign: f.Vel.Rest()}
	for _, term := range g.Evaluators {
		f.forces = append(f.forces, term.NewForce(&f.Tile))
	}
	return f
}

func (f *flipper) Load(index int, state engine.State) int {
	f.load(index, state)
	f.linear.Force.Clear()
	f.linear.Jerk.Clear()
	for _, force := range f.forces {
		force.Load(f.linear)
	}
	f.start((f.Moving.Max().Z-1)*f.Vel.Gap()+f.Moving.Max().Y*f.Vel.Stride(), state.Key, f.limits)
	return 1
}

func (f *flipper) Store(t float64) {
	f.storePositions(t)
	f.storeVelocities()
}

// Propose finds the next flip itself, as no other clock can change a rate before then.
// It evaluates the bounded forces only where they could change the answer.
func (f *flipper) Propose(int, float64, float64) engine.Proposal {
	for {
		if f.looked == f.kept && !f.thin() {
			return engine.Proposal{Time: f.nextWindow(), Kind: engine.Expiry}
		}
		p := &f.shortlist[f.looked]
		f.looked++
		f.proposed = p.pixel
		if !(vec.Abs(f.pushes.Jerk[p.pixel]) <= f.growth) {
			return broken
		}
		excess := p.level - f.pushes.At(p.pixel, float32(p.time))
		if excess < -f.margin {
			return engine.Proposal{Time: p.time}
		}
		if excess < f.margin {
			if push := f.boundedPush(float32(p.time)); !(vec.Abs(push) <= f.margin) {
				return broken
			} else if excess < push {
				return engine.Proposal{Time: p.time}
			}
		}
	}
}

// broken reports that one of the limits has failed, on which the bounds rest.
var broken = engine.Proposal{Time: math.NaN()}

// pixel returns where the proposed pixel is.
func (f *flipper) pixel() box.Point {
	plane := f.gap.Into(int(f.proposed))
	at := int(f.proposed) - plane*f.Vel.Gap()
	row := f.stride.Into(at)
	return box.Pt(at-row*f.Vel.Stride(), row, plane)
}

func (f *flipper) boundedPush(t float32) (sum float32) {
	pixel := f.pixel()
	for _, force := range f.forces {
		sum += force.Bounded(pixel, t)
	}
	return f.pushes.Sign[f.proposed] * sum
}

func (f *flipper) Flip(_ int, t float64) []int32 {
	sign, now, pixel := f.pushes.Sign[f.proposed], float32(t), f.pixel()
	f.pushes.Sign[f.proposed] = -sign
	f.positions[f.proposed] += 2 * sign * now
	for _, force := range f.forces {
		force.Flipped(f.linear, pixel, -2*sign, now)
	}
	return nil
}

func (f *flipper) Describe(int) string { return f.Tile.Describe("pixel", f.pixel()) }
