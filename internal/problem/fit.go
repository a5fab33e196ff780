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
	if p.noiseOnly && p.sigma().given() {
		return estimate{Fit: Fit{Sigma: p.Sigma, Noise: p.Sigma, Complete: true}}, nil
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
	if p.hasPrior() || p.noiseOnly {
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
	if e.Alpha = 1 / (data.Sigma + max(0, data.Mean)/4); !p.noiseOnly {
		e.Alpha, e.Complete, err = weights.UnevenAlpha(ctx, env, data, e.Alpha)
	}
	if err == nil && !p.ExactPSF && p.bin() == 1 && p.planes() == 1 {
		e.PSFError, err = weights.PSFErrorInPhotons(ctx, env, data.Term.(*likelihood.Poisson), weights.Weights{Sigma: data.Sigma, Alpha: e.Alpha})
	}
	return e, err
}

// middle returns the part of a problem that weights are estimated from, with its offset and its background taken off.
func (p Problem) middle() *Problem {
	p.Observed = p.signal()
	p.Offset, p.Background, p.Maps.Background = 0, 0, nil
	whole, planes := p.size(), min(p.planes(), fitPlanes)
	side := int(fitSide/math.Sqrt(float64(planes))) / p.bin()
	size := whole.Min(box.Pt(side, side, planes))
	spare := whole.Sub(size)
	return p.within(box.At(box.Pt(spare.X/2, spare.Y/2, spare.Z/2), size))
}

func (p *Problem) size() box.Point {
	rows, cols := p.Observed.Dims()
	return box.Pt(cols, rows/p.planes(), p.planes())
}

// within cuts the observations and their σ down to a part, unless that is blank.
func (p Problem) within(part box.Box) *Problem {
	whole, corner := p.size(), part.Min()
	crop := func(m mat.Matrix) mat.Matrix {
		cut := mat.NewDense(part.Dz()*part.Dy(), part.Dx(), nil)
		cut.Apply(func(i, j int, _ float64) float64 {
			return m.At((corner.Z+i/part.Dy())*whole.Y+corner.Y+i%part.Dy(), corner.X+j)
		}, cut)
		return cut
	}
	if part.Size() != whole {
		observed := crop(p.Observed)
		if e, err := p.extentOf(observed); err == nil && e.low < e.high {
			p.Observed, p.Boundary, p.Planes = observed, blur.Free, min(p.Planes, part.Dz())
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
	e, err := weights.EstimateWeights(ctx, env, m, typical, given, p.ExactPSF || p.bin() > 1, p.noiseOnly)
	fit := Fit{Sigma: e.Sigma, Alpha: e.Alpha, PSFError: e.PSFError, Noise: e.Noise, BrightStars: typical.Stars, Complete: e.Complete}
	return estimate{fit, e.LeastSigma}, typical.Observed, err
}
