package pixelgraph

import (
	"image"

	"example.com/carom/internal/conv"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/scene"
	"example.com/carom/internal/vec"
)

// A bouncer's clocks are the blocks of observations, and then the blocks of TV terms.
type bouncer struct {
	tile
	misfits, variations blocks

	// lines gives each block of observations the rate at which it grows, times σ².
	lines []line
	// ceilings bounds each TV block's rate.
	ceilings []ceiling

	metric                      metric
	adjoint                     *conv.Convolver
	afterMisfit, afterVariation spreader
	flow                        *scene.Flow // of the last TV block whose rate was asked
	gradient                    vec.Patch
	links                       vec.Links
	rates, slopes, roughness    []float32
	stale                       []int32
}

// A spreader carries a gradient through to the change in the velocities, and in the residuals.
type spreader struct{ neighbours, blur *conv.Convolver }

// A line is the function intercept + slope·t.
type line struct{ intercept, slope float64 }

// blockSizes returns the sizes of the blocks of observations and of TV terms.
func (g *Tiling) blockSizes() (misfit, variation image.Point) {
	if g.block > 0 {
		return image.Pt(g.block, g.block), image.Pt(g.block, g.block)
	}
	// A bounce changes the residuals in a margin around its block, which should
	// neither dwarf the block nor leave lanes idle.
	margin := g.Blur.Size.Sub(diagonal).Mul(2).Add(neighbourStencil(g.Correlation).Size.Sub(diagonal))
	misfit.X = vec.RoundUp(max(16, margin.X)+margin.X, vec.Lanes) - margin.X
	misfit.Y = vec.RoundUp(max(16, margin.Y), vec.GroupRows)
	// A larger TV block mixes better, and its proposals cost more.
	return misfit, image.Pt(vec.Lanes, 12)
}

// NewBouncer implements engine.Tiling.
func (g *Tiling) NewBouncer() engine.Bouncer {
	moving := image.Rect(0, 0, g.cols.longest(), g.rows.longest())
	atMost := func(size image.Point, r image.Rectangle) image.Point {
		return image.Pt(min(size.X, r.Dx()), min(size.Y, r.Dy()))
	}
	misfit, variation := g.blockSizes()
	misfit, variation = atMost(misfit, g.Blur.Reaches(moving)), atMost(variation, scene.Terms(moving))
	terms := vec.Size{Rows: variation.Y, Cols: variation.X}

	b := &bouncer{tile: g.newTile(terms)}
	b.misfits, b.variations = cover(b.felt, misfit), cover(scene.Terms(b.moving), variation)
	b.lines, b.ceilings = make([]line, b.misfits.len()), make([]ceiling, b.variations.len())
	b.adjoint = conv.New(b.stencil.Adjoint(), misfit, conv.Full)
	b.metric = newMetric(&b.tile)
	spreaderFor := func(pixels image.Rectangle) spreader {
		correlated := b.metric.neighbours.Reaches(pixels)
		return spreader{
			conv.New(b.metric.neighbours, atMost(pixels.Size(), moving), conv.Full),
			conv.New(b.stencil, atMost(correlated.Size(), moving), conv.Full),
		}
	}
	b.afterMisfit = spreaderFor(b.stencil.Reads(image.Rectangle{Max: misfit}))
	b.afterVariation = spreaderFor(scene.Touched(image.Rectangle{Max: variation}))
	b.flow, b.gradient = scene.NewFlow(terms), vec.NewPlane(terms, vec.Size{Rows: 1, Cols: 1})
	b.links.Inside = b.ramp.Row(variation.X)
	b.rates, b.slopes = vec.Aligned(b.felt.Dx()+vec.Lanes), vec.Aligned(b.felt.Dx()+vec.Lanes)
	b.roughness, b.stale = make([]float32, b.variations.count.Y), make([]int32, 0, len(b.lines)+len(b.ceilings))
	return b
}

func (b *bouncer) Load(index int, state engine.State) int {
	b.load(index, state)
	b.metric.colour(&b.tile)
	b.loadResiduals()
	b.misfits, b.variations = cover(b.felt, b.misfits.size), cover(scene.Terms(b.moving), b.variations.size)
	b.lines, b.ceilings = b.lines[:b.misfits.len()], b.ceilings[:b.variations.len()]
	for block := range b.lines {
		r := b.misfits.rect(block).Intersect(b.felt)
		residual, drift, l := b.residual.Corner(r), b.drift.Corner(r), line{}
		for i := range r.Dy() {
			d := drift.Row(i, r.Dx())
			l.intercept += float64(vec.Dot(d, residual.Row(i, len(d))))
			l.slope += float64(vec.Dot(d, d))
		}
		b.lines[block] = l
	}
	clear(b.ceilings)
	b.stale = b.stale[:0]
	b.measure(b.moving, -1, 0)
	return len(b.lines) + len(b.ceilings)
}

func (b *bouncer) Store(t float64) {
	b.storePositions(t)
	b.metric.whiten(&b.tile)
	b.storeVelocities()
}

// Propose inverts a block of observations' linear rate exactly.
func (b *bouncer) Propose(clock int, t, exponential float64) engine.Proposal {
	if clock >= len(b.lines) {
		return b.ceilings[clock-len(b.lines)].propose(t, exponential)
	}
	l := b.lines[clock]
	return engine.Proposal{Time: t + engine.Arrival(l.intercept+t*l.slope, l.slope, exponential*b.variance)}
}

func (b *bouncer) Reflect(clock int, t float64) []int32 {
	b.stale = b.stale[:0]
	if clock < len(b.lines) {
		r := b.misfits.rect(clock).Intersect(b.felt)
		vec.Advance(b.adjoint.Input(r), b.residual.Corner(r), b.drift.Corner(r), b.ramp.Mask(r.Dx()), vec.SizeOf(r), float32(t))
		pixels := b.stencil.Reads(r).Intersect(b.moving)
		b.mirror(clock, b.adjoint.Output(pixels), pixels, b.afterMisfit, t)
	} else {
		r := b.variations.rect(clock - len(b.lines))
		pixels, gradient := scene.Touched(r).Intersect(b.moving), b.gradient
		b.flow.Adjoint(gradient, pixels.Sub(r.Min))
		b.mirror(clock, gradient, pixels, b.afterVariation, t)
	}
	return b.stale
}

// mirror reflects the velocity in the gradient g of some pixels, which may have any length:
// v − 2(g·v)/(g·Mg)·Mg. In the columns that a kernel's rounding adds, g is zero wherever pixels move.
func (b *bouncer) mirror(clock int, gradient vec.Patch, touched image.Rectangle, s spreader, t float64) {
	scaled, speeds := s.neighbours.Input(touched), b.metric.speeds
	along := vec.Project(scaled, gradient, speeds.Corner(touched), b.vel.Corner(touched), vec.SizeOf(touched))
	pixels := b.metric.neighbours.Reaches(touched).Intersect(b.moving)
	direction, vel, size := s.blur.Input(pixels), b.vel.Corner(pixels), vec.SizeOf(pixels)
	squared := vec.Project(direction, s.neighbours.Output(pixels), speeds.Corner(pixels),
		scaled.Corner(pixels.Sub(touched.Min)), size)
	if squared < 0x1p-100 { // too short to have a direction in float32, and to ring but for rounding
		return
	}
	gain := -2 * along / squared
	vec.Kick(b.pos.Corner(pixels), vel, direction, size, gain, float32(t))
	felt := b.stencil.Reaches(pixels).Intersect(b.felt)
	b.absorb(clock, s.blur.Output(felt), felt, gain, t)
	b.measure(pixels, clock, t)
}

// absorb adds gain·change to the drift of the observations in r, and corrects their blocks' lines.
func (b *bouncer) absorb(clock int, change vec.Patch, r image.Rectangle, gain float32, t float64) {
	grid := &b.misfits
	met := grid.meeting(r)
	band := r
	for row := met.Min.Y; row < met.Max.Y; row++ {
		band.Max.Y = min(r.Max.Y, grid.corner.Y+(row+1)*grid.size.Y)
		vec.Absorb(b.residual.Corner(band), b.drift.Corner(band), change.At(band.Min.Y-r.Min.Y, 0), b.mask(band),
			vec.SizeOf(band), gain, float32(t), b.rates, b.slopes)
		var rateBefore, slopeBefore float32
		for col := met.Min.X; col < met.Max.X; col++ {
			last := min(r.Max.X, grid.corner.X+(col+1)*grid.size.X) - r.Min.X - 1
			rate, slope := float64(b.rates[last]-rateBefore), float64(b.slopes[last]-slopeBefore)
			rateBefore, slopeBefore = b.rates[last], b.slopes[last]
			block := row*grid.count.X + col
			b.lines[block].intercept += rate - t*slope
			b.lines[block].slope += slope
			b.markStale(block, clock)
		}
		band.Min.Y = band.Max.Y
	}
}

func (b *bouncer) markStale(clock, ringing int) {
	if clock != ringing {
		b.stale = append(b.stale, int32(clock))
	}
}

func (b *bouncer) Describe(clock int) string {
	if clock < len(b.lines) {
		return b.describe("block of observations", b.misfits.rect(clock))
	}
	return b.describe("block of TV terms", b.variations.rect(clock-len(b.lines)))
}
