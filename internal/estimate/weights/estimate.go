// Package weights estimates σ and the prior's weights, by their marginal likelihood.
package weights

import (
	"cmp"
	"context"
	"math"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/estimate/sensor"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/pixel/precondition"
)

const (
	updates, averaged = 24, 8
	stepsPerUpdate    = 3
	// Data without noise, or without structure, would take σ to zero or α to infinity.
	// These stop them: σ as a share of the observations' spread, and the product σα.
	leastNoise, strongestPrior = 1e-3, 4
	// rounding is the share of the spread that float32 does not resolve.
	rounding = 0x1p-20
)

// An Estimate is the weights that suit a picture best.
type Estimate struct {
	Weights
	// Noise is the part of Sigma that is not due to PSFError, the relative error in the PSF.
	Noise, PSFError float64
	// LeastSigma is what the flattest patches and the rounding allow.
	LeastSigma float64
	Complete   bool
}

// EstimateWeights replaces each weight that is zero by its maximum marginal
// likelihood estimate, through stochastic EM. Given a draw x, the best σ² is the
// mean squared residual, and the best α is (pixels − 1)/TV(x), as TV is homogeneous.
// The model is that of the typical observations. With noiseOnly, σ is left at its floor if the picture shows one, and α at a guess.
func EstimateWeights(ctx context.Context, env engine.Env, s *forward.Model, t sensor.Typical, given Weights, exactPSF, noiseOnly bool) (Estimate, error) {
	spread := spreadOf(s)
	f := newTVField(s, spread, env.Scheduler)
	x := f.Filled(f.Scale)
	_, variation, err := f.measure(ctx, x)
	if err != nil {
		return Estimate{}, err
	}
	roughness := spread * max(leastNoise, variation/float64(len(x)))
	e := Estimate{Weights: Weights{Sigma: roughness / 4, Alpha: 0.7 / roughness}}
	leastSigma := leastNoise * spread
	if t.Noise > rounding*spread { // any less is rounding
		// Total variation takes noise that the PSF could have passed for texture, so EM may only raise σ. It does so where
		// the noise is uneven or the model is wrong. The floor is that of the ordinary pixels, whatever stars there are.
		e.Sigma, leastSigma = t.Noise, max(t.Noise, leastNoise*min(spread, t.Span/3))
	}
	limit := func(w Weights) Weights {
		w.Sigma = cmp.Or(given.Sigma, max(w.Sigma, leastSigma))
		w.Alpha = cmp.Or(given.Alpha, max(0.01/max(spread, w.Sigma), min(w.Alpha, strongestPrior/w.Sigma)))
		return w
	}
	if given.Sigma == 0 && !exactPSF {
		fit, err := fitSpectrum(ctx, env, f, x, limit(e.Weights))
		if err != nil {
			return e, err
		}
		// Noise that neighbours share has a falling spectrum too.
		if sigma := spread * math.Sqrt(fit.noise+fit.excess); fit.relative > 0 && fit.excess > max(fit.noise/10, leastNoise*leastNoise) && sigma > t.Sum {
			given.Sigma, e.Noise, e.PSFError = sigma, max(t.Sum, spread*math.Sqrt(fit.noise)), fit.relative
		}
	}
	e.Weights, e.LeastSigma, e.Complete = limit(e.Weights), leastSigma, true
	if known := given.Sigma != 0 || t.Noise > rounding*spread; !(noiseOnly && known) && (given.Sigma == 0 || given.Alpha == 0) {
		e.Weights, e.Complete, err = maximise(ctx, env, f, x, e.Weights, limit)
	}
	e.Noise = cmp.Or(e.Noise, e.Sigma)
	return e, err
}

// spreadOf returns the observations' standard deviation, or for a constant image some scale that suits it.
func spreadOf(s *forward.Model) float64 {
	squares := 0.0
	for _, y := range s.Observed {
		squares += (y - s.Mean) * (y - s.Mean)
	}
	return cmp.Or(math.Sqrt(squares/float64(s.SeenCount)), math.Abs(s.Mean)/100, 1)
}

func maximise(
	ctx context.Context, env engine.Env, f tvField, x []float32, w Weights, limit func(Weights) Weights,
) (_ Weights, complete bool, _ error) {
	g := f.surrogate(w)
	if err := g.Descend(ctx, env, f.Weighted, x); err != nil {
		return w, false, err
	}
	ula := precondition.NewULA(f.Weighted, g, env.Key)
	var logSigma, logAlpha float64
	for n := range updates {
		if env.Late() {
			return w, false, nil
		}
		step := 0.6
		if n >= updates-averaged-2 {
			step = 0.25 // for less bias
		}
		g.UseRoot(f.Unit)
		for range stepsPerUpdate {
			if err := ula.Step(ctx, x, step); err != nil {
				return w, false, err
			}
		}
		squares, variation, err := f.measure(ctx, x)
		if err != nil {
			return w, false, err
		}
		// Plain EM crawls where a draw only echoes the weight that it was drawn with.
		// The surrogate knows that share, and longer steps make up for it.
		stretch := func(ratio, informative float64) float64 {
			return math.Pow(max(0.7, min(1.4, ratio)), max(1, min(4, step/informative)))
		}
		w = limit(Weights{
			Sigma: w.Sigma * stretch(f.Unit*math.Sqrt(squares/float64(f.SeenCount))/w.Sigma, 1-g.Determined),
			Alpha: w.Alpha * stretch(float64(len(x)-1)/max(1e-30, f.Unit*variation*w.Alpha), g.Determined),
		})
		f.setWeights(w)
		g.FitFlat(w.energy(f.Model).Outline())
		if n >= updates-averaged {
			logSigma, logAlpha = logSigma+math.Log(w.Sigma)/averaged, logAlpha+math.Log(w.Alpha)/averaged
		}
	}
	return limit(Weights{Sigma: math.Exp(logSigma), Alpha: math.Exp(logAlpha)}), true, nil
}
