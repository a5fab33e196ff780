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
// pixel's rate is the misfit's push against it, plus TV's.
type flipper struct {
	tile
	sieve
	force, jerk vec.Patch // the planes of the sieve's pushes
	// A point names its pixel by one index, which all of those planes share.
	positions []float32
	stride    divisor
	proposed  uint32  // the pixel of the last point
	tvWeight  float32 // α, in the units of the rates

	coupling *coupling
	adjoint  *conv.Convolver
}

// NewFlipper implements engine.Tiling.
func (g *Tiling) NewFlipper() engine.Flipper {
	f := &flipper{tile: g.newTile(vec.Size{})}
	f.force, f.jerk, f.stride = f.vel.Like(), f.vel.Like(), newDivisor(f.vel.Stride())
	f.positions = f.pos.Rest()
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
	f.tvWeight = float32(f.weight)
	w, unit := f.graph.Weights(), f.graph.Unit
	l := limits{margin: steepest * w.Alpha * unit, jerk: math.Pow(f.graph.Gain*unit/w.Sigma, 2)}
	f.start(f.moving.Max.Y*f.vel.Stride(), state.Key, l, 1)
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
	pulled := f.adjoint.Output(f.moving)
	for i := range f.moving.Dy() {
		row := pixels.Corner(f.moving).Row(i, f.moving.Dx())
		vec.Blend(row, f.graph.Precision, pulled.Row(i, len(row)), 0, row, 0, row)
	}
}

// Propose finds the next flip itself, as no other clock can change a rate before then.
// It evaluates TV only where that could change the answer.
func (f *flipper) Propose(int, float64, float64) engine.Proposal {
	for {
		if f.looked == f.kept && !f.sift() {
			return engine.Proposal{Time: f.nextWindow(), Kind: engine.Expiry}
		}
		p := &f.shortlist[f.looked]
		f.looked++
		f.proposed = p.pixel
		if !(vec.Abs(f.pushes.Jerk[p.pixel]) <= f.growth) {
			return engine.Proposal{Time: math.NaN()} // the bounds rest on that limit
		}
		excess := p.level - f.pushes.At(p.pixel, float32(p.time))
		if excess < -f.margin || excess < f.margin && excess < f.pull(float32(p.time)) {
			return engine.Proposal{Time: p.time}
		}
	}
}

// place returns where the proposed pixel is.
func (f *flipper) place() image.Point {
	row := f.stride.into(int(f.proposed))
	return image.Pt(int(f.proposed)-row*f.vel.Stride(), row)
}

// pull returns what TV adds to the proposed pixel's rate.
func (f *flipper) pull(t float32) float32 {
	p := f.place()
	// Each row runs from the column before the pixel's to the one after.
	stride, pos, vel := f.pos.Stride(), f.positions, f.pushes.Sign
	row := func(start int) (p, v *[3]float32) {
		return (*[3]float32)(pos[start : start+3]), (*[3]float32)(vel[start : start+3])
	}
	first := int(f.proposed) - 1
	p0, v0 := row(first - stride)
	p1, v1 := row(first)
	p2, v2 := row(first + stride)
	across, down := (*[2]float32)(f.across[p.X-1:]), (*[2]float32)(f.down[p.Y-1:])
	length := func(dx, dy float32) float32 { return float32(math.Sqrt(float64(dx*dx + dy*dy + scene.Sharp))) }
	here, left, above := p1[1]+t*v1[1], p1[0]+t*v1[0], p0[1]+t*v0[1]
	dx, dy := (p1[2]+t*v1[2]-here)*across[1], (p2[1]+t*v2[1]-here)*down[1]
	leftX, leftY := (here-left)*across[0], (p2[0]+t*v2[0]-left)*down[1]
	aboveX, aboveY := (p0[2]+t*v0[2]-above)*across[1], (here-above)*down[0]
	return v1[1] * f.tvWeight * (leftX/length(leftX, leftY) + aboveY/length(aboveX, aboveY) - (dx+dy)/length(dx, dy))
}

func (f *flipper) Flip(_ int, t float64) []int32 {
	sign, now := f.pushes.Sign[f.proposed], float32(t)
	f.pushes.Sign[f.proposed] = -sign
	f.positions[f.proposed] += 2 * sign * now
	column, r := f.coupling.of(f.place())
	vec.Kick(f.force.Corner(r), f.jerk.Corner(r), column, vec.SizeOf(r), -2*sign*f.graph.Precision, now)
	return nil
}

func (f *flipper) Describe(int) string { return f.describe("pixel", pixel(f.place())) }
