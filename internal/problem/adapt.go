package problem

import (
	"cmp"
	"context"
	"errors"

	"example.com/carom/internal/estimate/weights"
)

// Adapted is the adaptive prior. Each colour's problem takes its Maps, and the fit's Sigma.
type Adapted struct {
	Fit
	Maps   []Maps
	Survey weights.Survey
}

// Adapt is imaging.Adapt. Given a piece, it follows that piece's survey. Otherwise the picture is a whole one, of which it makes a survey.
func Adapt(ctx context.Context, colours []Problem, effort Effort, piece *weights.Piece) (Adapted, error) {
	spread, err := checkColours(colours)
	if err := cmp.Or(err, effort.Check()); err != nil {
		return Adapted{}, err
	}
	for _, p := range colours {
		if p.hasPrior() || p.Maps.EdgeDown != nil {
			return Adapted{}, errors.New("the adaptive prior finds its own weights, so a problem must have none")
		}
		if first := colours[0]; !sameShape(p.Observed, first.Observed) || !sameShape(p.PSF, first.PSF) ||
			p.layout() != first.layout() || p.Noise != first.Noise {
			return Adapted{}, errors.New("the colours must agree in their size, their PSF's size, their boundary, their upsampling and their law of noise")
		}
	}
	env, adaptation, pooled := effort.Env(), weights.Adaptation{Follows: piece != nil}, estimate{Fit: Fit{Complete: true}}
	if piece != nil {
		adaptation.Piece = *piece
	} else {
		var fits []estimate
		if fits, pooled, err = estimateColours(ctx, until(env, 0.5), colours, spread); err != nil {
			return Adapted{}, err
		}
		adaptation.Survey = weights.Survey{Sigma: pooled.Sigma, Spread: spread}
		for _, fit := range fits {
			adaptation.Survey.Alphas = append(adaptation.Survey.Alphas, fit.Alpha)
		}
	}
	pooled.Sigma = adaptation.Survey.Sigma
	adaptation.Shortest = 2 * finest * max(spread, adaptation.Survey.Spread)
	if !colours[0].noiseKnown() && pooled.PSFError == 0 && colours[0].Maps.Exposure == nil {
		adaptation.LeastSigma = max(pooled.leastSigma, adaptation.Shortest)
	}
	for _, p := range colours {
		p.Sigma = pooled.Sigma
		adaptation.Channels = append(adaptation.Channels, weights.Channel{Data: p.data(p.model()), Signal: p.signal()})
	}
	adapted, err := adaptation.Run(ctx, env)
	if err != nil {
		return Adapted{}, err
	}
	fit := Adapted{Fit: pooled.Fit, Survey: adapted.Survey}
	if fit.Complete = fit.Complete && adapted.Complete; adaptation.LeastSigma > 0 {
		if fit.Sigma = adapted.Sigma; fit.Sigma > adaptation.Shortest {
			fit.Noise = fit.Sigma
		}
	}
	fit.Sigma = cmp.Or(colours[0].Sigma, fit.Sigma)
	for c, p := range colours {
		maps := adapted.Maps[c]
		p.Maps.Alpha, p.Maps.Beta = maps.Alpha, maps.Beta
		if adapted.Down != nil && p.Planes == 0 {
			p.Maps.EdgeDown, p.Maps.EdgeAcross = adapted.Down, adapted.Across
		}
		if maps.L1 != nil {
			p.Maps.L1 = maps.L1
		}
		fit.Maps = append(fit.Maps, p.Maps)
	}
	return fit, nil
}
