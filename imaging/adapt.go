package imaging

import (
	"cmp"
	"context"
	"errors"

	"example.com/carom/internal/estimate/weights"
)

// Adapt gives a picture the adaptive prior, whose weights follow it from place to place. They are those of the first
// and second differences, and of |x| for photons or for points on zero. Except in a volume, they also follow its edges.
//
// It takes one problem for each colour, with no weights. It returns them with their Maps, and with one Sigma unless
// that was given or the noise is Poisson. The fit's Alpha is the one weight that [EstimateColours] would have found.
//
// The weights come from the whole of the observations, which are thus used twice: the samplers
// are exact for the weights as they stand, and know nothing of their uncertainty. Like Estimate, it takes no seed.
func Adapt(ctx context.Context, colours []Problem, effort Effort) ([]Problem, Fit, error) {
	spread, err := checkColours(colours)
	if err := cmp.Or(err, effort.check()); err != nil {
		return nil, Fit{}, err
	}
	for _, p := range colours {
		if p.hasPrior() || p.Maps.EdgeDown != nil {
			return nil, Fit{}, errors.New("the adaptive prior finds its own weights, so a problem must have none")
		}
		if first := colours[0]; !sameShape(p.Observed, first.Observed) || !sameShape(p.PSF, first.PSF) ||
			p.layout() != first.layout() || p.Noise != first.Noise {
			return nil, Fit{}, errors.New("the colours must agree in their size, their PSF's size, their boundary, their upsampling and their law of noise")
		}
	}
	env, part := effort.env(), weights.PartOf(ctx)
	fits, pooled := make([]estimate, len(colours)), estimate{Fit: Fit{Complete: true}}
	if !part.Follows() {
		if fits, pooled, err = estimateColours(ctx, until(env, 0.5), colours, spread); err != nil {
			return nil, Fit{}, err
		}
	}
	pooled.Sigma = part.Shared(pooled.Sigma)
	adaptation := weights.Adaptation{Shortest: 2 * finest * max(spread, part.Shared(spread)), Part: part}
	if !colours[0].noiseKnown() && pooled.PSFError == 0 && colours[0].Maps.Exposure == nil {
		adaptation.LeastSigma = max(pooled.leastSigma, adaptation.Shortest)
	}
	for c, p := range colours {
		p.Sigma = pooled.Sigma
		adaptation.Channels = append(adaptation.Channels, weights.Channel{Data: p.data(p.model()), Signal: p.signal(), Alpha: fits[c].Alpha})
	}
	adapted, err := adaptation.Run(ctx, env)
	if err != nil {
		return nil, Fit{}, err
	}
	fit := pooled.Fit
	if fit.Complete = fit.Complete && adapted.Complete; adaptation.LeastSigma > 0 {
		if fit.Sigma = adapted.Sigma; fit.Sigma > adaptation.Shortest {
			fit.Noise = fit.Sigma
		}
	}
	fit.Sigma = cmp.Or(colours[0].Sigma, fit.Sigma)
	var problems []Problem
	for c, p := range colours {
		maps := adapted.Maps[c]
		p.Sigma, p.Maps.Alpha, p.Maps.Beta = fit.Sigma, maps.Alpha, maps.Beta
		if adapted.Down != nil && p.Planes == 0 {
			p.Maps.EdgeDown, p.Maps.EdgeAcross = adapted.Down, adapted.Across
		}
		if maps.L1 != nil {
			p.Maps.L1 = maps.L1
		}
		problems = append(problems, p)
	}
	return problems, fit, nil
}
