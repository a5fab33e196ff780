package scene

import (
	"context"
	"image"
	"math"

	"example.com/carom/internal/conv"
	"example.com/carom/internal/eventqueue"
)

// widths guesses each pixel's standard deviation, over the surrogate's, from something
// like the posterior mean. A pixel is wider where observations are missing, and on an
// edge, where TV's force has levelled off.
func (f *Field) widths(ctx context.Context, g *Surrogate, mean []float32) ([]float32, error) {
	const widest = 256 // leaves float32 enough digits for the neighbours
	// The precisions, as shares of the surrogate's, that a flat prior gives a pixel with all of its observations and with none.
	prior, alone := 1-g.Determined, min(1, 2*g.Curvature*g.Variance)
	widths, squares := make([]float32, f.Pixels()), f.squaredAdjoint()
	scratch := eventqueue.NewPerWorker(f.Scheduler, func() *conv.Convolver {
		return conv.New(squares, f.Blur.Reaches(f.Parts[0]).Size(), conv.Valid)
	})
	return widths, f.Scheduler.Run(ctx, len(f.Parts), func(worker, part int) error {
		c, r := scratch.Of(worker), f.Parts[part]
		f.Gather(c.Input(f.Blur.Reaches(r)), f.Seen, f.Blur.Reaches(r))
		shares := c.Output(r)
		for i := range r.Dy() {
			row := f.Row(widths, r, i)
			for j, share := range shares.Row(i, len(row)) {
				seen, flat := float64(max(0, min(1, share))), f.flatness(g, mean, r.Min.Add(image.Pt(j, i)))
				precision := seen*(1-prior+prior*flat) + (1-seen)*alone*flat
				row[j] = float32(min(widest, 1/math.Sqrt(precision)))
			}
		}
		return nil
	})
}

// squaredAdjoint, applied to Seen, gives the share of a pixel's observations that exist.
func (s *Scene) squaredAdjoint() conv.Stencil {
	adjoint, norm := s.Blur.Adjoint(), s.psf.Norm(2)
	for k, weight := range adjoint.Weights {
		adjoint.Weights[k] = weight * weight / (norm * norm)
	}
	return adjoint
}

// flatness returns the prior's share in a pixel's precision, over what it is in a flat region.
func (f *Field) flatness(g *Surrogate, mean []float32, p image.Point) float64 {
	const softening, least = 0.6, 0.02
	scale := softening * f.rounding(g)
	curvature := func(row, col int) float64 {
		at := f.Index(image.Pt(max(0, col), max(0, row)))
		right, below := at+min(1, f.Cols.Pixels-1-max(0, col)), at+f.Cols.Pixels*min(1, f.Rows.Pixels-1-max(0, row))
		dx, dy := float64(mean[right]-mean[at]), float64(mean[below]-mean[at])
		return scale / math.Sqrt(scale*scale+dx*dx+dy*dy)
	}
	own := (2*curvature(p.Y, p.X) + curvature(p.Y, p.X-1) + curvature(p.Y-1, p.X)) / 4
	// Its neighbours along an edge are loose too, and hold it less.
	return max(least, own*math.Sqrt(own))
}
