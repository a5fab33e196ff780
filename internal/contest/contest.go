// Package contest gives several samplers the same wall time, and holds them against a reference.
package contest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/chain"
	"example.com/carom/imageio"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

// A Reference is the answer that the samplers are held against.
type Reference struct {
	mean, sd []float64
	// noise is the mean squared Monte Carlo error of mean, or zero if it is not known.
	noise float64
}

// NewReference takes a result's arrays, of which mcse may be nil.
func NewReference(mean, sd, mcse *imageio.Image) *Reference {
	r := &Reference{mean: picture.Values(mean), sd: picture.Values(sd)}
	if mcse != nil {
		r.noise = meanSquare(picture.Values(mcse))
	}
	return r
}

// meanSquare passes over the gaps.
func meanSquare(x []float64) float64 { return squaredError(x, make([]float64, len(x))) }

func squaredError(a, b []float64) float64 {
	var sum, n float64
	for k, x := range a {
		if d := x - b[k]; !math.IsNaN(d) {
			sum, n = sum+d*d, n+1
		}
	}
	return sum / n
}

// A Contest is a fit whose weights are known, and the terms for its samplers.
type Contest struct {
	Fit *restore.Fit
	// Settings holds the time, the seed, the workers and the samplers' tuning, and a Progress for all runs.
	Settings restore.Settings
}

// SampleReference runs the default sampler for some time, with a seed of its own.
func (c Contest) SampleReference(ctx context.Context, limit time.Duration) (*Reference, error) {
	settings := c.Settings
	settings.Method, settings.Time, settings.Seed = restore.Method{}, limit, ^settings.Seed
	result, err := c.Fit.Sample(ctx, settings)
	if err != nil {
		return nil, err
	}
	return NewReference(result.Mean, result.SD, result.MCSE), nil
}

// Contenders returns those of some samplers that serve the fit, with HMC only if it is the default.
func (c Contest) Contenders(ctx context.Context, all []restore.Sampler) ([]restore.Sampler, error) {
	var fastest restore.Sampler
	chosen := errors.New("the default sampler is known")
	_, err := c.Fit.Sample(ctx, restore.Settings{Ready: func(_ *restore.Fit, s restore.Sampler) error { fastest = s; return chosen }})
	if !errors.Is(err, chosen) {
		return nil, err
	}
	return slices.DeleteFunc(slices.Clone(all), func(s restore.Sampler) bool {
		return s == restore.ZigZag && c.Fit.Positive || s == restore.HMC && s != fastest
	}), nil
}

// A Point is the error of a sampler's estimates at some time.
type Point struct {
	Seconds, MSE, SSIM float64
	// SDError is in root mean square, as a share of the reference's standard deviation.
	SDError float64
}

// A Score is how one sampler did.
type Score struct {
	Sampler restore.Sampler
	Exact   bool
	Curve   []Point
	// MeanRate and SDRate are how many independent exact draws would give the last
	// point's errors, per second. Bias counts against them.
	MeanRate, SDRate float64
	// Width is the root mean square of the standard deviations, over the reference's.
	Width float64
	// MeanBias is the error of the mean that Monte Carlo errors do not explain, in standard deviations.
	MeanBias float64
	Warnings []restore.Warning
}

// points are spaced evenly in the logarithm of time, over this many doublings before the end.
const points, doublings = 12, 5

// ScoreEach runs the samplers in turn, and announces each. After a stop, it returns the scores of those that had all their time.
func (c Contest) ScoreEach(ctx context.Context, names []restore.Sampler, ref *Reference, announce func(restore.Sampler)) (scores []Score, _ error) {
	for _, name := range names {
		if engine.Closed(c.Settings.Stop) {
			break
		}
		announce(name)
		score, err := c.score(ctx, name, ref)
		if err != nil {
			return nil, err
		}
		if !engine.Closed(c.Settings.Stop) {
			scores = append(scores, score)
		}
	}
	return scores, nil
}

func (c Contest) score(ctx context.Context, name restore.Sampler, ref *Reference) (Score, error) {
	settings, shape := c.Settings, picture.FinerShape(picture.ShapeOf(c.Fit.Observed), max(1, c.Fit.Upsample))
	// A gap that the reference leaves blank counts as black in both.
	unblanked := func(values []float64) *imageio.Image {
		values = slices.Clone(values)
		for k, x := range ref.mean {
			if math.IsNaN(x + values[k]) {
				values[k] = 0
			}
		}
		return picture.Image(shape, values)
	}
	truth, variance := unblanked(ref.mean), meanSquare(ref.sd)
	truth.Depth, settings.Sampler = c.Fit.Observed.Depth, name
	scale, score, planes := picture.OwnScale(truth), Score{Sampler: name}, max(1, shape.Planes)
	note := func(elapsed time.Duration, mean, sd []float64) {
		p := Point{
			Seconds: elapsed.Seconds(),
			MSE:     squaredError(mean, ref.mean),
			SDError: math.Sqrt(squaredError(sd, ref.sd) / variance),
		}
		for k, channel := range unblanked(mean).Channels {
			for top := 0; top < planes*shape.Rows; top += shape.Rows {
				plane := func(m *mat.Dense) *mat.Dense { return m.Slice(top, top+shape.Rows, 0, shape.Cols).(*mat.Dense) }
				p.SSIM += ssim(plane(channel), plane(truth.Channels[k]), cmp.Or(scale[1]-scale[0], 1)) / float64(planes*shape.Channels)
			}
		}
		score.Curve = append(score.Curve, p)
	}
	next := settings.Time >> doublings
	settings.Progress = func(p chain.Progress) {
		c.Settings.Progress(p)
		if p.Elapsed >= next && p.Elapsed < settings.Time*9/10 {
			if mean, sd := p.Moments(); mean != nil {
				note(p.Elapsed, mean, sd)
				next = time.Duration(float64(p.Elapsed) * math.Exp2(float64(doublings)/points))
			}
		}
	}
	result, err := c.Fit.Sample(ctx, settings)
	if err != nil {
		return score, fmt.Errorf("%s: %w", name, err)
	}
	note(result.Elapsed, picture.Values(result.Mean), picture.Values(result.SD))
	last := score.Curve[len(score.Curve)-1]
	score.Exact = result.Exact
	score.Warnings = result.Warnings[len(c.Fit.Warnings):]
	score.Width = math.Sqrt(meanSquare(picture.Values(result.SD)) / variance)
	score.MeanRate = variance / max(last.MSE-ref.noise, last.MSE/10) / last.Seconds
	score.SDRate = 0.5 / (last.SDError * last.SDError) / last.Seconds
	score.MeanBias = math.Sqrt(max(0, last.MSE-ref.noise-meanSquare(picture.Values(result.MCSE))) / variance)
	return score, nil
}
