package scene

import (
	"context"
	"image"
	"math"
	"slices"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/conv"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/vec"
)

// A Metric is the law of velocities that suits a posterior. It affects nothing but speed.
type Metric struct {
	// Speeds are rough standard deviations of the pixels, over the surrogate's.
	Speeds      []float32
	Correlation Correlation
}

func (m *Metric) sync(c *codec.Codec) {
	c.Singles(m.Speeds)
	c.Float(&m.Correlation.Down, &m.Correlation.Across)
	c.Require(math.Abs(m.Correlation.Down) < 0.5 && math.Abs(m.Correlation.Across) < 0.5, codec.ErrMalformed)
}

// metric takes something like the posterior mean.
func (f *Field) metric(ctx context.Context, g *Surrogate, mean []float32) (Metric, error) {
	coverage, err := f.coverage(ctx)
	if err != nil {
		return Metric{}, err
	}
	candidates := correlations
	if !f.Complete() && f.hasHole(coverage) {
		candidates = correlationsWithHole
	} else if f.Frame != f.Bounds() {
		candidates = correlationsWithRim
	}
	return Metric{coverage, g.correlation(candidates)}, f.toSpeeds(ctx, coverage, g, mean)
}

// coverage returns the share of each pixel's observations that exist.
func (f *Field) coverage(ctx context.Context) ([]float32, error) {
	squares, norm := f.Blur.Adjoint(), f.PSF.Norm(2)
	for k, weight := range squares.Weights {
		squares.Weights[k] = weight * weight / (norm * norm)
	}
	scratch := parallel.NewPerWorker(f.Scheduler, func() *conv.Convolver {
		return conv.New(squares, f.Blur.Reaches(f.Parts[0]).Size(), conv.Valid)
	})
	shares := make([]float32, f.Pixels())
	return shares, f.Scheduler.Run(ctx, len(f.Parts), func(worker, part int) error {
		c, r := scratch.Of(worker), f.Parts[part]
		f.Gather(c.Input(f.Blur.Reaches(r)), f.Seen, f.Blur.Reaches(r))
		vec.Copy(vec.NewPatch(shares, f.Cols.Pixels).Corner(r), c.Output(r), vec.SizeOf(r))
		return nil
	})
}

func (s *Scene) hasHole(coverage []float32) bool {
	const blind = 0.02
	for i := range s.Frame.Dy() {
		if slices.Min(s.Row(coverage, s.Frame, i)) < blind {
			return true
		}
	}
	return false
}

// toSpeeds turns coverage into speeds, in place. A pixel is wider where observations
// are missing, and on an edge, where TV's force has levelled off.
func (f *Field) toSpeeds(ctx context.Context, coverage []float32, g *Surrogate, mean []float32) error {
	const widest = 256 // leaves float32 enough digits for the neighbours
	// The precisions, as shares of the surrogate's, that a flat prior gives a pixel with all of its observations and with none.
	prior, alone := 1-g.Determined, min(1, 2*g.Curvature*g.Variance)
	return f.Scheduler.Run(ctx, f.Rows.Pixels, func(_, i int) error {
		row := f.Row(coverage, f.Bounds(), i)
		for j, share := range row {
			seen, flat := float64(max(0, min(1, share))), f.flatness(g, mean, i, j)
			precision := seen*(1-prior+prior*flat) + (1-seen)*alone*flat
			row[j] = float32(min(widest, 1/math.Sqrt(precision)))
		}
		return nil
	})
}

// flatness returns the prior's share in a pixel's precision, over what it is in a flat region.
func (f *Field) flatness(g *Surrogate, mean []float32, row, col int) float64 {
	const softening, least = 0.6, 0.02
	scale := softening * f.rounding(g)
	curvature := func(row, col int) float64 {
		at := f.Index(image.Pt(col, row))
		right, below := at+min(1, f.Cols.Pixels-1-col), at+f.Cols.Pixels*min(1, f.Rows.Pixels-1-row)
		dx, dy := float64(mean[right]-mean[at]), float64(mean[below]-mean[at])
		return scale / math.Sqrt(scale*scale+dx*dx+dy*dy)
	}
	own := (2*curvature(row, col) + curvature(row, max(0, col-1)) + curvature(max(0, row-1), col)) / 4
	// Its neighbours along an edge are loose too, and hold it less.
	return max(least, own*math.Sqrt(own))
}
