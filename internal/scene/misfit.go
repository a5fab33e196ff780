package scene

import (
	"image"

	"example.com/carom/internal/conv"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/vec"
)

// A misfit evaluates ‖Hx − y‖² and its gradient, one part of the image at a time.
type misfit struct {
	scene *Scene
	parts []misfitPart
	zeros vec.Patch
	// delicate forbids the one pass of HᵀH. Its rounding errors, unlike those of two passes,
	// reach the frequencies that the blur removes, and can swamp a very weak prior there.
	delicate bool
	scratch  parallel.PerWorker[misfitScratch]
}

// A misfitPart has its own copy of the observations that its pixels reach.
type misfitPart struct {
	pixels, reached image.Rectangle
	observed, seen  vec.Patch
	// direct means that it has all of them, and that one pass of HᵀH costs less than
	// two of H. Then pulled is Hᵀy.
	direct bool
	pulled vec.Patch
}

type misfitScratch struct{ blur, adjoint, normal *conv.Convolver }

// largestNormal is the number of weights above which working out HᵀH takes too long.
const largestNormal = 1 << 13

func newMisfit(s *Scene, scale Scale, parts []image.Rectangle, scheduler *parallel.Scheduler) *misfit {
	m := &misfit{scene: s, zeros: vec.Zeros(parts[0].Dx())}
	adjoint, reached, read := s.Blur.Adjoint(), s.Blur.Reaches(parts[0]).Size(), m.reads(parts[0]).Size()
	var normal conv.Stencil
	direct := len(s.Blur.Weights) <= largestNormal
	if direct {
		normal = s.Blur.Normal()
		twoPasses := conv.Cost(s.Blur, read, conv.Valid) + conv.Cost(adjoint, reached, conv.Valid)
		direct = conv.Cost(normal, read, conv.Valid) < twoPasses
	}
	m.scratch = parallel.NewPerWorker(scheduler, func() *misfitScratch {
		scratch := &misfitScratch{blur: conv.New(s.Blur, read, conv.Valid), adjoint: conv.New(adjoint, reached, conv.Valid)}
		if direct {
			scratch.normal = conv.New(normal, read, conv.Valid)
		}
		return scratch
	})
	ramp := vec.NewRamp(reached.X)
	for _, pixels := range parts {
		m.parts = append(m.parts, m.newPart(pixels, scale, ramp, direct))
	}
	return m
}

func tight(r image.Rectangle) vec.Patch {
	stride := vec.RoundUp(r.Dx(), vec.Lanes)
	return vec.NewPatch(vec.Aligned(r.Dy()*stride), stride)
}

func (m *misfit) newPart(pixels image.Rectangle, scale Scale, ramp vec.Ramp, direct bool) misfitPart {
	s, reached := m.scene, m.scene.Blur.Reaches(pixels)
	p := misfitPart{pixels: pixels, reached: reached, observed: tight(reached), seen: ramp.Mask(reached.Dx())}
	s.Narrow(p.observed, s.Observed, reached, scale)
	if !s.Complete() || s.Clip(reached, s.Frame) != reached {
		p.seen = tight(reached)
		s.Gather(p.seen, s.Seen, reached)
	} else if direct {
		adjoint := m.scratch.Of(0).adjoint
		vec.Copy(adjoint.Input(reached), p.observed, vec.SizeOf(reached))
		p.direct, p.pulled = true, tight(pixels)
		vec.Copy(p.pulled, adjoint.Output(pixels), vec.SizeOf(pixels))
	}
	return p
}

// reads returns the pixels that are gathered for a part.
func (m *misfit) reads(pixels image.Rectangle) image.Rectangle {
	return m.scene.Blur.Reads(m.scene.Blur.Reaches(pixels)).Union(pixels.Inset(-Margin))
}

// gather puts x into a convolver, and returns the corner of the part's own pixels there.
func (m *misfit) gather(c *conv.Convolver, p *misfitPart, x []float32) vec.Patch {
	read := m.reads(p.pixels)
	input := c.Input(read)
	m.scene.Gather(input, x, read)
	return input.Corner(p.pixels.Sub(read.Min))
}

// residual returns Hx − y for the observations that a part reaches, in the adjoint's input.
func (m *misfit) residual(s *misfitScratch, p *misfitPart, x []float32) (residual, local vec.Patch) {
	local, residual = m.gather(s.blur, p, x), s.adjoint.Input(p.reached)
	vec.Advance(residual, s.blur.Output(p.reached), p.observed, p.seen, vec.SizeOf(p.reached), -1)
	return residual, local
}

// squares returns the part's share of ‖Hx − y‖², and its pixels as in Slope.
func (m *misfit) squares(worker, part int, x []float32) (sum float64, local vec.Patch) {
	p := &m.parts[part]
	residual, local := m.residual(m.scratch.Of(worker), p, x)
	for row := range p.pixels.Dy() {
		r := residual.Corner(p.pixels.Sub(p.reached.Min)).Row(row, p.pixels.Dx())
		sum += float64(vec.Dot(r, r))
	}
	return sum, local
}

// Margin is how many pixels around a part a Slope's X holds.
const Margin = 2

// A Slope gives Hᵀ(Hx − y) over a part as Plus − Minus, so that the subtraction can
// join the caller's next pass. It lasts until the worker's next call.
type Slope struct {
	Plus, Minus vec.Patch // the caller may overwrite Plus
	// X is a copy of the part's pixels.
	X vec.Patch
}

// Slope evaluates the misfit's gradient over one of the Parts.
func (m *misfit) Slope(worker, part int, x []float32) Slope {
	s, p := m.scratch.Of(worker), &m.parts[part]
	if p.direct && !m.delicate {
		local := m.gather(s.normal, p, x)
		return Slope{s.normal.Output(p.pixels), p.pulled, local}
	}
	_, local := m.residual(s, p, x)
	return Slope{s.adjoint.Output(p.pixels), m.zeros, local}
}
