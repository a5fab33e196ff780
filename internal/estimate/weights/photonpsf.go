package weights

import (
	"context"
	"math"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/pixel/likelihood"
)

// PSFErrorInPhotons returns the relative error in the PSF's weights that photons' spectrum shows, or zero. Their noise
// is white too, and its level is known. So an error must also leave more power than that level, by more than chance
// could: if a few stars hold most of the noise, its power is far less certain than the number of pixels suggests.
func PSFErrorInPhotons(ctx context.Context, env engine.Env, term *likelihood.Poisson, w Weights) (float64, error) {
	const deviations, leastShare = 5, 0.1
	spread := spreadOf(term.Model)
	f := newTVField(term.Model, spread, env.Scheduler)
	fit, err := fitSpectrum(ctx, env, f, f.Filled(f.Scale), w)
	if err != nil || fit.relative == 0 {
		return 0, err
	}
	var level, squares, seen float64
	for p := range box.Sized(fit.window.Size()).Points {
		site := f.Index(p.Add(fit.window.Min()))
		weight := float64(f.Seen[site]) * math.Pow(hann(p.X, fit.window.Dx())*hann(p.Y, fit.window.Dy()), 2)
		variance := weight * term.Variance(site) / (spread * spread)
		level, squares, seen = level+variance, squares+variance*variance, seen+weight
	}
	if surplus := seen*(fit.noise+fit.excess) - level; surplus < max(leastShare*level, deviations*math.Sqrt(2*squares)) {
		return 0, nil
	}
	return fit.relative, nil
}
