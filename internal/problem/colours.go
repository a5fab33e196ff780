package problem

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/engine"
)

// EstimateColours is imaging.EstimateColours.
func EstimateColours(ctx context.Context, colours []Problem, effort Effort) (Fit, error) {
	spread, err := checkColours(colours)
	if err := cmp.Or(err, effort.Check()); err != nil {
		return Fit{}, err
	}
	pooled, err := estimateColours(ctx, effort.Env(), colours, spread)
	return pooled.Fit, err
}

// EstimateNoise is EstimateColours for the noise that the picture shows, and any error in its PSF. It leaves Alpha out.
func EstimateNoise(ctx context.Context, colours []Problem, effort Effort) (Fit, error) {
	return EstimateColours(ctx, noiseOnly(colours), effort)
}

func noiseOnly(colours []Problem) []Problem {
	colours = slices.Clone(colours)
	for c := range colours {
		colours[c].noiseOnly = true
	}
	return colours
}

// estimateColours returns one estimate for all. A constant colour, as a micrograph may have, has no say in that.
func estimateColours(ctx context.Context, env engine.Env, colours []Problem, spread float64) (pooled estimate, _ error) {
	var each, varied []estimate
	for c, p := range colours {
		e, err := p.estimate(ctx, until(env, 1/float64(len(colours)-c)), spread)
		if err != nil {
			return pooled, err
		}
		if values, _ := p.extentOf(p.Observed); values.low < values.high {
			varied = append(varied, e)
		}
		each = append(each, e)
	}
	if len(varied) == 0 {
		varied = each
	}
	share, length := 1/float64(len(varied)), 0.0
	add := func(rms *float64, x float64) { *rms = math.Hypot(*rms, x*math.Sqrt(share)) }
	pooled.Complete = true
	for _, e := range varied {
		add(&pooled.Sigma, e.Sigma)
		add(&pooled.Noise, e.Noise)
		add(&pooled.leastSigma, e.leastSigma)
		length += share / e.Alpha
		pooled.PSFError, pooled.BrightStars = max(pooled.PSFError, e.PSFError), max(pooled.BrightStars, e.BrightStars)
		pooled.Complete = pooled.Complete && e.Complete
	}
	pooled.Sigma, pooled.Alpha = cmp.Or(colours[0].Sigma, pooled.Sigma), cmp.Or(colours[0].Alpha, 1/length)
	return pooled, nil
}

// checkColours returns the widest range of values.
func checkColours(colours []Problem) (spread float64, _ error) {
	if len(colours) == 0 {
		return 0, errors.New("a picture needs at least one colour")
	}
	for c, p := range colours {
		own, err := p.check()
		if err != nil && len(colours) > 1 {
			err = fmt.Errorf("in channel %d, %w", c+1, err)
		}
		if err != nil {
			return 0, err
		}
		if first := colours[0]; p.Sigma != first.Sigma || p.Alpha != first.Alpha ||
			p.sigma().given() != first.sigma().given() || p.hasPrior() != first.hasPrior() {
			return 0, errors.New("the colours must agree in their Sigma and Alpha, and in what is to be estimated")
		}
		spread = max(spread, own)
	}
	return spread, nil
}

func sameShape(a, b mat.Matrix) bool {
	rows, cols := a.Dims()
	otherRows, otherCols := b.Dims()
	return rows == otherRows && cols == otherCols
}
