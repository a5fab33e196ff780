package pixelgraph

import (
	"image"
	"math"

	"example.com/carom/internal/conv"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/scene"
	"example.com/carom/internal/vec"
)

// headroom is how far a TV block's roughness may grow before its clock is stale.
// It also covers rounding.
const headroom = 1.06

// variationRows balances the cost of a TV proposal against the mixing that a larger block gives.
const variationRows = 6

// A bouncer's clocks are the blocks of observations, and then the blocks of TV terms.
type bouncer struct {
	tile
	misfits, variations blocks

	// lines gives each block of observations the rate at which it grows, times σ².
	lines []line
	// ceilings bounds each TV block's roughness, the sum of |∇v|².
	ceilings []float32

	adjoint, blurOfMisfit, blurOfVariation *conv.Convolver
	flow                                   *scene.Flow // of the last TV block whose rate was asked
	gradient                               vec.Patch
	links                                  vec.Links
	rates, slopes, roughness               []float32
	stale                                  []int32
}

// A line is the function intercept + slope·t.
type line struct{ intercept, slope float64 }

// blockSizes returns the sizes of the blocks of observations and of TV terms.
func (g *Tiling) blockSizes() (misfit, variation image.Point) {
	if g.block > 0 {
		return image.Pt(g.block, g.block), image.Pt(g.block, g.block)
	}
	// A bounce changes the residuals in a margin around its block, which should
	// neither dwarf the block nor leave lanes idle.
	margin := g.Blur.Size.Sub(diagonal).Mul(2)
	misfit = image.Pt(vec.RoundUp(max(16, margin.X)+margin.X, vec.Lanes)-margin.X, vec.RoundUp(max(16, margin.Y), vec.GroupRows))
	return misfit, image.Pt(vec.Lanes, variationRows)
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
	b.lines, b.ceilings = make([]line, b.misfits.len()), make([]float32, b.variations.len())
	b.adjoint = conv.New(b.stencil.Adjoint(), misfit, conv.Full)
	b.blurOfMisfit = conv.New(b.stencil, atMost(b.stencil.Reads(image.Rectangle{Max: misfit}).Size(), moving), conv.Full)
	b.blurOfVariation = conv.New(b.stencil, variation.Add(diagonal), conv.Full)
	b.flow, b.gradient = scene.NewFlow(terms), vec.NewPlane(terms, vec.Size{Rows: 1, Cols: 1})
	b.links.Inside = b.ramp.Row(variation.X)
	b.rates, b.slopes = vec.Aligned(b.felt.Dx()+vec.Lanes), vec.Aligned(b.felt.Dx()+vec.Lanes)
	b.roughness, b.stale = make([]float32, b.variations.count.Y), make([]int32, 0, len(b.lines)+len(b.ceilings))
	return b
}

func (b *bouncer) Load(index int, state engine.State) int {
	b.load(index, state)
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
	b.measure(b.moving, -1)
	return len(b.lines) + len(b.ceilings)
}

// Propose inverts a block of observations' linear rate exactly. A TV block's rate
// is at most α·Σ|∇v| wherever the pixels are, and so at most α·√(terms·roughness).
func (b *bouncer) Propose(clock int, t, exponential float64) engine.Proposal {
	if clock < len(b.lines) {
		l := b.lines[clock]
		return engine.Proposal{Time: t + engine.Arrival(l.intercept+t*l.slope, l.slope, exponential*b.variance)}
	}
	terms := b.variations.size.X * b.variations.size.Y
	ceiling := b.weight * math.Sqrt(float64(float32(terms)*b.ceilings[clock-len(b.lines)]))
	return engine.Proposal{Time: t + exponential/ceiling, Ceiling: ceiling, Kind: engine.Thinned}
}

func (b *bouncer) Rate(clock int, t float64) float64 {
	r := b.variations.rect(clock - len(b.lines))
	b.links.Across, b.links.Down = b.across[r.Min.X:], b.down[r.Min.Y:]
	rate := vec.Directions(b.flow.Pair, b.pos.Corner(r), b.vel.Corner(r), &b.links, vec.SizeOf(r), float32(t), scene.Sharp)
	return b.weight * float64(rate)
}

func (b *bouncer) Reflect(clock int, t float64) []int32 {
	b.stale = b.stale[:0]
	if clock < len(b.lines) {
		r := b.misfits.rect(clock).Intersect(b.felt)
		vec.Advance(b.adjoint.Input(r), b.residual.Corner(r), b.drift.Corner(r), b.ramp.Mask(r.Dx()), vec.SizeOf(r), float32(t))
		pixels := b.stencil.Reads(r).Intersect(b.moving)
		b.mirror(clock, b.adjoint.Output(pixels), pixels, b.blurOfMisfit, t)
	} else {
		r := b.variations.rect(clock - len(b.lines))
		pixels, gradient := scene.Touched(r).Intersect(b.moving), b.gradient
		b.flow.Adjoint(gradient, pixels.Sub(r.Min))
		b.mirror(clock, gradient, pixels, b.blurOfVariation, t)
	}
	return b.stale
}

// mirror reflects the velocity of some pixels in a gradient of any length.
func (b *bouncer) mirror(clock int, gradient vec.Patch, pixels image.Rectangle, blur *conv.Convolver, t float64) {
	direction, vel, size := blur.Input(pixels), b.vel.Corner(pixels), vec.SizeOf(pixels)
	along, squared := vec.Project(direction, gradient, vel, b.ramp.Mask(size.Cols), size)
	if squared < 0x1p-100 { // too short to have a direction in float32, and to ring but for rounding
		return
	}
	gain := -2 * along / squared
	vec.Kick(b.pos.Corner(pixels), vel, direction, size, gain, float32(t))
	felt := b.stencil.Reaches(pixels).Intersect(b.felt)
	b.absorb(clock, blur.Output(felt), felt, gain, t)
	b.measure(pixels, clock)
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

// measure takes the roughness of the TV blocks that touch some pixels. It moves a
// ceiling only when that is broken or wasteful, which spares most of the clocks.
func (b *bouncer) measure(pixels image.Rectangle, clock int) {
	grid := &b.variations
	met := grid.meeting(scene.Terms(pixels))
	roughness, top := b.roughness[:met.Dy()], met.Min.Y*grid.size.Y
	for col := met.Min.X; col < met.Max.X; col++ {
		left := col * grid.size.X
		b.links.Across, b.links.Down = b.across[left:], b.down[top:]
		vec.Roughness(roughness, b.vel.At(top, left), &b.links, vec.Size{Rows: grid.size.Y, Cols: grid.size.X})
		for k, r := range roughness {
			block := (met.Min.Y+k)*grid.count.X + col
			if ceiling := b.ceilings[block]; !(1.001*r <= ceiling && ceiling <= headroom*headroom*r) {
				b.ceilings[block] = headroom * r
				b.markStale(len(b.lines)+block, clock)
			}
		}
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
