package forward

import (
	"math"
	"slices"

	"example.com/carom/blur"
	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/grid"
)

// A Convolution is the Operator of a PSF, with the mean over a cell.
type Convolution struct {
	// stencil is kernel, repeated along any Dense axis.
	kernel, stencil conv.Stencil
	gain            float64
}

// NewConvolution needs the grid of a canvas that was laid out for a PSF and a cell at least as large.
func NewConvolution(g *grid.Grid, psf *blur.PSF, bin int) *Convolution {
	kernel, gain := binned(psf, bin)
	return &Convolution{kernel, repeated(kernel, g), gain}
}

// binned convolves a PSF with the mean over a cell.
func binned(psf *blur.PSF, bin int) (s conv.Stencil, gain float64) {
	depth, height, width := psf.Size()
	size := box.Pt(width, height, depth)
	s.Size, s.Anchor = size.Add(box.Pt(bin-1, bin-1, 0)), size.Span().Sub(box.Pt(width/2, height/2, depth/2))
	s.Weights = make([]float64, s.Size.Count())
	share := 1 / float64(bin*bin)
	for shift := range box.Sized(box.Pt(bin, bin, 1)).Points {
		for p := range box.Sized(size).Points {
			s.Weights[s.Size.Index(p.Add(shift))] += share * psf.At(p.Z*height+p.Y, p.X)
		}
	}
	slices.Reverse(s.Weights)
	for p := range box.Sized(size).Points {
		gain += math.Abs(psf.At(p.Z*height+p.Y, p.X)) / float64(bin)
	}
	return s, gain
}

// NewApply implements Operator.
func (c *Convolution) NewApply(pixels *conv.Buffer, mode conv.Mode) Pass {
	return conv.Over(pixels, c.stencil, mode)
}

// NewAdjoint implements Operator.
func (c *Convolution) NewAdjoint(size box.Point, mode conv.Mode) Pass {
	return conv.New(c.stencil.Adjoint(), size, mode)
}

// NewColumns implements Operator. They are all the same.
func (c *Convolution) NewColumns() func(box.Point) vec.Patch {
	column, taps := vec.NewPadded(c.stencil.Size, box.Point{}), grid.Open(c.stencil.Size, 1)
	taps.Narrow(column, c.stencil.Adjoint().Weights, taps.Bounds(), grid.Scale{Unit: 1})
	return func(box.Point) vec.Patch { return column }
}

// Reach implements Operator.
func (c *Convolution) Reach() grid.Reach {
	return grid.Reach{Before: c.stencil.Anchor, After: c.stencil.Trail()}
}

// Gain implements Operator.
func (c *Convolution) Gain() float64 { return c.gain }

// Typical implements Operator.
func (c *Convolution) Typical() conv.Stencil { return c.kernel }

// Fingerprint implements Operator.
func (c *Convolution) Fingerprint(to *codec.Codec) { to.Floats(c.stencil.Weights) }
