package problem

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/estimate/weights"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/pixel/precondition"
)

// Adapted is the adaptive prior. Each colour's problem takes its Maps, and the fit's Sigma.
type Adapted struct {
	Fit
	Maps   []Maps
	Survey weights.Survey
	Firsts []precondition.First
}

// Adapt is imaging.Adapt. Given the survey of a whole, it follows that. Otherwise the picture is a whole one, of which it makes a survey.
func Adapt(ctx context.Context, colours []Problem, effort Effort, whole *weights.Survey) (Adapted, error) {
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
	env, adaptation, pooled := effort.Env(), weights.Adaptation{Follows: whole != nil}, estimate{Fit: Fit{Complete: true}}
	if whole != nil {
		adaptation.Survey = *whole
	} else {
		if pooled, err = estimateColours(ctx, until(env, 0.5), noiseOnly(colours), spread); err != nil {
			return Adapted{}, err
		}
		adaptation.Survey = weights.Survey{Sigma: pooled.Sigma, Spread: spread}
	}
	pooled.Sigma = adaptation.Survey.Sigma
	adaptation.Shortest = 2 * finest * max(spread, adaptation.Survey.Spread)
	if !colours[0].noiseKnown() && pooled.PSFError == 0 && colours[0].Maps.Exposure == nil {
		adaptation.LeastSigma = max(pooled.leastSigma, adaptation.Shortest)
	}
	for _, p := range colours {
		p.Sigma = pooled.Sigma
		channel := weights.Channel{Data: p.data(p.model()), Signal: p.signal()}
		if adaptation.Channels = append(adaptation.Channels, channel); whole == nil {
			alpha, err := p.firstAlpha(ctx, until(env, 0.2), channel)
			if err != nil {
				return Adapted{}, err
			}
			adaptation.Survey.Alphas = append(adaptation.Survey.Alphas, min(alpha, 1/adaptation.Shortest))
		}
	}
	adapted, err := adaptation.Run(ctx, env)
	if err != nil {
		return Adapted{}, err
	}
	fit := Adapted{Fit: pooled.Fit, Survey: adapted.Survey, Firsts: adapted.Firsts}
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

// firstAlpha returns the weight that EM starts from. Where a PSF leaves little to see, EM hardly moves from it, so
// it is the α of total variation, in a small part that is as rough as the whole. EM converges far faster from the strong side.
func (p *Problem) firstAlpha(ctx context.Context, env engine.Env, c weights.Channel) (float64, error) {
	const leastSide, psfs, candidates = 192, 6, 4
	const stronger, leastOverRoughness = 1.3, 0.15 // a few bright pixels would take α far below that
	rows, cols := c.Signal.Dims()
	whole := roughness(c.Signal, box.Sized(box.Pt(cols, rows, 1)))
	if p.planes() > 1 { // no part of a volume is small
		return float64(p.bin()) / max(c.Sigma, whole), nil
	}
	side := max(leastSide, psfs*max(c.Blur.Size.X, c.Blur.Size.Y)/p.bin())
	size, best, least := box.Pt(min(cols, side), min(rows, side), 1), box.Box{}, math.Inf(1)
	for n := range candidates * candidates {
		part := box.At(box.Pt(n%candidates*(cols-size.X)/(candidates-1), n/candidates*(rows-size.Y)/(candidates-1), 0), size)
		if gap := math.Abs(roughness(c.Signal, part) - whole); n == 0 || gap < least {
			best, least = part, gap
		}
	}
	even := Problem{Screened: p.Screened, Rim: p.Rim}
	even.Observed, even.PSF, even.Boundary, even.Upsample, even.Sigma = c.Signal, p.PSF, p.Boundary, p.Upsample, c.Sigma
	fit, _, err := even.within(best).fitEvenly(ctx, env)
	return max(stronger*fit.Alpha, leastOverRoughness/max(c.Sigma, whole)), err
}

// roughness returns the mean length of the differences in a part of a plane, from some thousands of them.
func roughness(values mat.Matrix, part box.Box) float64 {
	var sum, n float64
	for at, cols := 0, part.Dx(); at < (part.Dy()-1)*cols; at += part.Size().Count()/(1<<14) | 1 {
		i, j := part.Min().Y+at/cols, part.Min().X+at%cols
		y := values.At(i, j)
		if length := math.Hypot(values.At(i+1, j)-y, values.At(i, min(j+1, part.Max().X-1))-y); !math.IsNaN(length) {
			sum, n = sum+length, n+1
		}
	}
	return sum / max(1, n)
}
