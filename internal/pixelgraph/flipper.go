package pixelgraph

import (
	"image"
	"math"

	"example.com/carom/internal/conv"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/scene"
	"example.com/carom/internal/vec"
)

// steepest bounds TV's derivative by one pixel: √2 from its own term, and 1 from each of two others.
const steepest = 2 + math.Sqrt2

// A flipper shows the event loop one clock, which is the first of its pixels' own. A
// pixel's rate is the misfit's push against it, plus TV's. They count in units of 1/σ².
type flipper struct {
	tile
	sieve
	force, jerk vec.Patch // the planes of the sieve's pushes
	stride      divisor

	// The pixel that was last proposed, and the misfit's push on it then.
	proposed uint32
	push     float32

	coupling *coupling
	adjoint  *conv.Convolver
}

// NewFlipper implements engine.Tiling.
func (g *Tiling) NewFlipper() engine.Flipper {
	f := &flipper{tile: g.newTile(vec.Size{})}
	f.force, f.jerk, f.stride = f.vel.Like(), f.vel.Like(), newDivisor(f.vel.Stride())
	f.pushes = vec.Pushes{Force: f.force.Rest(), Jerk: f.jerk.Rest(), Sign: f.vel.Rest()}
	f.coupling, f.adjoint = newCoupling(&f.tile), conv.New(f.stencil.Adjoint(), f.felt.Size(), conv.Full)
	return f
}

func (f *flipper) Load(index int, state engine.State) int {
	f.load(index, state)
	f.loadResiduals()
	f.coupling.load()
	f.pullBack(f.force, f.residual)
	f.pullBack(f.jerk, f.drift)
	l := limits{margin: steepest * f.weight * f.variance, jerk: f.graph.Gain * f.graph.Gain}
	f.start(f.moving.Max.Y*f.vel.Stride(), state.Key, l, f.variance)
	return 1
}

func (f *flipper) Store(t float64) {
	f.storePositions(t)
	f.storeVelocities()
}

// pullBack applies the blur's adjoint.
func (f *flipper) pullBack(pixels, observations vec.Patch) {
	pixels.Clear()
	vec.Copy(f.adjoint.Input(f.felt), observations.Corner(f.felt), vec.SizeOf(f.felt))
	vec.Copy(pixels.Corner(f.moving), f.adjoint.Output(f.moving), vec.SizeOf(f.moving))
}

// Propose finds the next point that lies below its pixel's push plus the most that TV
// could add. No other clock can change a push before then.
func (f *flipper) Propose(int, float64, float64) engine.Proposal {
	for {
		if f.looked == f.kept && !f.sift() {
			return engine.Proposal{Time: f.nextWindow(), Kind: engine.Expiry}
		}
		k := f.shortlist[f.looked]
		f.looked++
		p, time := f.points[k], f.times[k]
		if push := f.pushes.At(p.pixel, float32(time)); !(p.level >= push+f.margin) {
			f.proposed, f.push = p.pixel, push
			if !(vec.Abs(f.pushes.Jerk[p.pixel]) <= f.growth) {
				time = math.NaN() // the bounds rest on that limit
			}
			return engine.Proposal{Time: time, Ceiling: float64(push + f.margin), Kind: engine.Thinned}
		}
	}
}

// Pick evaluates TV only if that could change the answer.
func (f *flipper) Pick(_ int, t, level float64) (bool, float64) {
	if least := float64(f.push - f.margin); level < least {
		return true, least
	}
	rate := float64(f.push + f.pushes.Sign[f.proposed]*float32(f.weight*f.variance)*f.slope(f.place(), float32(t)))
	return level < rate, rate
}

// place returns where the proposed pixel is.
func (f *flipper) place() image.Point {
	row := f.stride.into(int(f.proposed))
	return image.Pt(int(f.proposed)-row*f.vel.Stride(), row)
}

// slope returns TV's derivative by one pixel.
func (f *flipper) slope(p image.Point, t float32) float32 {
	stride := f.pos.Stride()
	pos, vel := f.pos.At(p.Y-1, p.X-1).Row(0, 2*stride+3), f.vel.At(p.Y-1, p.X-1).Row(0, 2*stride+3)
	at := func(row, col int) float32 { return pos[row*stride+col] + t*vel[row*stride+col] }
	scale := func(dx, dy float32) float32 { return 1 / float32(math.Sqrt(float64(dx*dx+dy*dy+scene.Sharp))) }
	here, left, above := at(1, 1), at(1, 0), at(0, 1)
	dx, dy := (at(1, 2)-here)*f.across[p.X], (at(2, 1)-here)*f.down[p.Y]
	leftX, leftY := (here-left)*f.across[p.X-1], (at(2, 0)-left)*f.down[p.Y]
	aboveX, aboveY := (at(0, 2)-above)*f.across[p.X], (here-above)*f.down[p.Y-1]
	return leftX*scale(leftX, leftY) + aboveY*scale(aboveX, aboveY) - (dx+dy)*scale(dx, dy)
}

func (f *flipper) Flip(_ int, t float64) []int32 {
	sign, now := f.pushes.Sign[f.proposed], float32(t)
	f.pushes.Sign[f.proposed] = -sign
	*f.pos.Cell(0, int(f.proposed)) += 2 * sign * now
	column, r := f.coupling.of(f.place())
	vec.Kick(f.force.Corner(r), f.jerk.Corner(r), column, vec.SizeOf(r), -2*sign, now)
	return nil
}

func (f *flipper) Describe(int) string { return f.describe("pixel", pixel(f.place())) }
