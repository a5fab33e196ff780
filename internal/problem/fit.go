package problem

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/estimate/sensor"
	"example.com/carom/internal/estimate/weights"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/pixel/likelihood"
)

// fitSide is the most rows or columns that weights are estimated from, and fitPlanes the most planes. Those have no more pixels in all than one plane may.
const fitSide, fitPlanes = 1024, 64

// A Fit converts to imaging.Fit.
type Fit struct {
	Sigma, Alpha, PSFError, Noise float64
	BrightStars                   int
	Complete                      bool
}

// Estimate is imaging.Estimate.
func (p *Problem) Estimate(ctx context.Context, effort Effort) (Fit, error) {
	spread, err := p.check()
	if err := cmp.Or(err, effort.Check()); err != nil {
		return Fit{}, err
	}
	fit, err := p.estimate(ctx, effort.Env(), spread)
	return fit.Fit, err
}

// An estimate is a fit, with the least that its σ could have been.
type estimate struct {
	Fit
	leastSigma float64
}

func (p *Problem) estimate(ctx context.Context, env engine.Env, spread float64) (estimate, error) {
	if p.Noise == poisson {
		return p.estimateForPhotons(ctx, env)
	}
	if p.Maps.Exposure != nil {
		return p.estimateExposed(ctx, env, spread)
	}
	middle := p.middle()
	fit, typical, err := middle.fitEvenly(ctx, env)
	if err != nil {
		return fit, err
	}
	// The samplers must resolve the whole range, and not only the typical part.
	least := 2 * finest * spread
	if p.sigma().given() {
		fit.Sigma, fit.Noise = p.Sigma, p.Sigma
	} else {
		fit.Sigma = max(fit.Sigma, least)
	}
	if p.Positive && !p.sigma().given() && !p.ExactPSF {
		m := forward.New(typical, p.PSF, middle.layout())
		residual, complete, err := weights.LeastResidual(ctx, env, m, fit.Sigma)
		if err != nil {
			return fit, err
		}
		if fit.Complete = fit.Complete && complete; residual > 0 {
			fit.Sigma, fit.PSFError = residual, max(fit.PSFError, residual/m.Level())
		}
	}
	if p.hasPrior() {
		fit.Alpha = p.Alpha
		return fit, nil
	}
	if middle.Sigma = fit.Sigma; p.Maps.Sigma != nil || p.bin() > 1 || p.Positive {
		m := forward.New(typical, p.PSF, middle.layout())
		fit.Alpha, fit.Complete, err = weights.UnevenAlpha(ctx, env, middle.data(m), fit.Alpha)
	}
	fit.Alpha = min(fit.Alpha, 1/least)
	return fit, err
}

// estimateExposed finds σ where the noise is even, and then α in the results' units.
func (p Problem) estimateExposed(ctx context.Context, env engine.Env, spread float64) (estimate, error) {
	noise := estimate{Fit: Fit{Sigma: p.Sigma, Noise: p.Sigma, Complete: true}}
	if !p.sigma().given() {
		even := p.evened()
		even.Alpha, even.Beta, even.L1, even.Maps = 0, 0, 0, Maps{Background: even.Maps.Background}
		var err error
		if noise, err = even.estimate(ctx, until(env, 0.5), spread*p.meanExposure()); err != nil {
			return noise, err
		}
		p.Sigma = noise.Sigma
	}
	weights, err := p.flatFielded().estimate(ctx, env, spread)
	noise.Alpha, noise.BrightStars, noise.Complete = weights.Alpha, weights.BrightStars, noise.Complete && weights.Complete
	return noise, err
}

// estimateForPhotons has only α to find, and starts from the observations' own spread.
func (p *Problem) estimateForPhotons(ctx context.Context, env engine.Env) (e estimate, err error) {
	if e.Alpha, e.Complete = p.Alpha, true; p.hasPrior() {
		return e, nil
	}
	data := p.data(p.model())
	e.Alpha, e.Complete, err = weights.UnevenAlpha(ctx, env, data, 1/(data.Sigma+max(0, data.Mean)/4))
	if err == nil && !p.ExactPSF && p.bin() == 1 && p.planes() == 1 {
		e.PSFError, err = weights.PSFErrorInPhotons(ctx, env, data.Term.(*likelihood.Poisson), weights.Weights{Sigma: data.Sigma, Alpha: e.Alpha})
	}
	return e, err
}

// middle returns the part of a problem that weights are estimated from, with its offset and its background taken off.
func (p Problem) middle() *Problem {
	p.Observed = p.signal()
	p.Offset, p.Background, p.Maps.Background = 0, 0, nil
	rows, cols := p.Observed.Dims()
	whole, planes := box.Pt(cols, rows/p.planes(), p.planes()), min(p.planes(), fitPlanes)
	side := int(fitSide/math.Sqrt(float64(planes))) / p.bin()
	size := whole.Min(box.Pt(side, side, planes))
	crop := func(m mat.Matrix) mat.Matrix {
		part, spare := mat.NewDense(size.Z*size.Y, size.X, nil), whole.Sub(size)
		part.Apply(func(i, j int, _ float64) float64 {
			return m.At((spare.Z/2+i/size.Y)*whole.Y+spare.Y/2+i%size.Y, spare.X/2+j)
		}, part)
		return part
	}
	if size != whole {
		part := crop(p.Observed)
		if e, err := p.extentOf(part); err == nil && e.low < e.high {
			p.Observed, p.Boundary, p.Planes = part, blur.Free, min(p.Planes, planes)
			if p.Maps.Sigma != nil {
				p.Maps.Sigma = crop(p.Maps.Sigma)
			}
		}
	}
	return &p
}

// fitEvenly fits one σ and one α on the observations' own grid. It also returns the observations that had a say.
func (p *Problem) fitEvenly(ctx context.Context, env engine.Env) (estimate, *mat.Dense, error) {
	psf, err := sensor.CoarsePSF(p.PSF, p.bin())
	if err != nil {
		return estimate{}, nil, err
	}
	given, cells := weights.Weights{Sigma: p.Sigma, Alpha: p.Alpha}, p.layout()
	if p.bin() > 1 {
		given.Alpha, cells.Bin, cells.Aspect = 0, 1, cells.Aspect/float64(p.bin())
	}
	if slices.ContainsFunc(p.regularisers()[1:], regulariser.given) {
		given.Alpha = 0 // it is only a part of the prior
	}
	shot, err := p.shot()
	if err != nil {
		return estimate{}, nil, err
	}
	typical, err := sensor.FindTypical(ctx, env.Scheduler, shot)
	if err != nil {
		return estimate{}, nil, err
	}
	m := forward.New(typical.Observed, psf, cells)
	if p.Maps.Sigma != nil {
		given.Sigma = likelihood.NewUnevenGaussian(m, p.Maps.Sigma).Sigma()
	}
	// Aliasing would pass for an error in the PSF.
	e, err := weights.EstimateWeights(ctx, env, m, typical, given, p.ExactPSF || p.bin() > 1)
	fit := Fit{Sigma: e.Sigma, Alpha: e.Alpha, PSFError: e.PSFError, Noise: e.Noise, BrightStars: typical.Stars, Complete: e.Complete}
	return estimate{fit, e.LeastSigma}, typical.Observed, err
}
