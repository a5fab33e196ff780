package imaging

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/calibrate"
	"example.com/carom/internal/forward"
	"example.com/carom/internal/scene"
)

// fitSide is the most rows or columns that weights are estimated from.
const fitSide = 1024

// A Fit is the weights that suit an observation.
type Fit struct {
	Sigma, Alpha float64
	// PSFError is the relative error in the PSF's weights that the observation shows,
	// or zero. Sigma allows for it, and for the least that the samplers resolve in the
	// image's range. Noise is what Sigma would be without either.
	PSFError, Noise float64
	// BrightStars counts the points that outshine all else, and had no say in the weights.
	// Near them the posterior may ring, and a sampler mixes slowly.
	BrightStars int
	// Complete is false if the time ran out, so that another run may find other values.
	Complete bool
}

// Estimate finds whichever of a problem's Sigma and Alpha are zero, by maximum
// marginal likelihood, with Sigma no less than the noise in the flattest patches. It
// uses the middle 1024×1024 pixels of a larger image. Outliers, blank areas and
// up to three stars that outshine all else have no say. It
// takes no seed: every run of one problem, on one kind of processor, finds the same.
func Estimate(ctx context.Context, p Problem, effort Effort) (Fit, error) {
	spread, err := p.check()
	if err := cmp.Or(err, effort.check()); err != nil {
		return Fit{}, err
	}
	given := calibrate.Weights{Sigma: p.Sigma, Alpha: p.Alpha}
	if rows, cols := p.Observed.Dims(); max(rows, cols) > fitSide {
		crop := mat.NewDense(min(rows, fitSide), min(cols, fitSide), nil)
		top, left := max(0, rows-fitSide)/2, max(0, cols-fitSide)/2
		crop.Apply(func(i, j int, _ float64) float64 { return p.Observed.At(top+i, left+j) }, crop)
		if varied, err := scene.RangeOf(crop); err == nil && varied > 0 {
			p.Observed, p.Boundary = crop, blur.Free
		}
	}
	env := effort.env()
	typical, err := calibrate.FindTypical(ctx, env.Scheduler, p.Observed, mat.DenseCopyOf(p.PSF))
	if err != nil {
		return Fit{}, err
	}
	e, err := calibrate.EstimateWeights(ctx, env, forward.New(typical.Observed, p.PSF, p.Boundary, 1), typical, given, p.ExactPSF)
	// The samplers must resolve the whole range, and not only the typical part.
	finest := 2 * scene.Finest * spread
	if p.Sigma == 0 {
		e.Sigma = max(e.Sigma, finest)
	}
	if p.Alpha == 0 {
		e.Alpha = min(e.Alpha, 1/finest)
	}
	return Fit{Sigma: e.Sigma, Alpha: e.Alpha, PSFError: e.PSFError, Noise: e.Noise, BrightStars: typical.Stars, Complete: e.Complete}, err
}
