// Package compare gives several samplers the same wall time, and holds them against a reference.
package compare

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/chain"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imageio"
)

// A Reference is the answer that the samplers are held against.
type Reference struct {
	mean, sd []float64
	// noise is the mean squared Monte Carlo error of mean, or zero if it is not known.
	noise float64
}

func meanSquare(x []float64) float64 { return floats.Dot(x, x) / float64(len(x)) }

func squaredError(a, b []float64) float64 {
	return math.Pow(floats.Distance(a, b, 2), 2) / float64(len(a))
}

// ReadReference reads a result folder of an image of the given shape.
func ReadReference(dir string, shape imageio.Shape) (*Reference, error) {
	read := func(name string) ([]float64, error) {
		m, err := folder.ReadArray(dir, name, shape.Planes)
		if err != nil {
			return nil, err
		}
		if folder.ShapeOf(m) != shape {
			return nil, fmt.Errorf("the reference %s is of an image of another size: name a result of this problem", dir)
		}
		return folder.Values(m), nil
	}
	mean, meanErr := read("mean")
	sd, sdErr := read("sd")
	r := &Reference{mean: mean, sd: sd}
	if mcse, err := read("mcse"); err == nil {
		r.noise = meanSquare(mcse)
	}
	return r, cmp.Or(meanErr, sdErr)
}

// A Contest is a job whose weights are known, and the terms for its samplers.
type Contest struct {
	Job *job.Job
	// Settings holds the time, the seed and the workers, and a Progress for all runs.
	Settings chain.Settings
}

// SampleReference runs the default sampler for some time, with a seed of its own.
func (c Contest) SampleReference(ctx context.Context, limit time.Duration) (*Reference, error) {
	exact, settings := *c.Job, c.Settings
	exact.Method, settings.Time, settings.Seed = job.Method{Sampler: job.Auto}, limit, ^settings.Seed
	result, err := run(ctx, &exact, settings)
	if err != nil {
		return nil, err
	}
	return &Reference{result.Mean, result.SD, meanSquare(result.MCSE)}, nil
}

func run(ctx context.Context, j *job.Job, settings chain.Settings) (*chain.Result, error) {
	sampler, err := j.NewSampler()
	if err != nil {
		return nil, err
	}
	result, err := chain.Run(ctx, sampler, settings)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", j.Sampler, job.Explain(err))
	}
	return result, nil
}

// A Point is the error of a sampler's estimates at some time.
type Point struct {
	Seconds, MSE, SSIM float64
	// SDError is in root mean square, as a share of the reference's standard deviation.
	SDError float64
}

// A Score is how one sampler did.
type Score struct {
	Sampler job.SamplerName
	Exact   bool
	Curve   []Point
	// MeanRate and SDRate are how many independent exact draws would give the last
	// point's errors, per second. Bias counts against them.
	MeanRate, SDRate float64
	// Width is the root mean square of the standard deviations, over the reference's.
	Width float64
	// MeanBias is the error of the mean that Monte Carlo errors do not explain, in standard deviations.
	MeanBias float64
	Warnings []string
}

// points are spaced evenly in the logarithm of time, over this many doublings before the end.
const points, doublings = 12, 5

// Score runs one sampler.
func (c Contest) Score(ctx context.Context, name job.SamplerName, ref *Reference) (Score, error) {
	entrant, settings, shape := *c.Job, c.Settings, c.Job.Shape()
	truth, variance := folder.Image(shape, ref.mean), meanSquare(ref.sd)
	truth.Depth, entrant.Sampler = c.Job.Observed.Depth, name
	scale, score, planes := folder.OwnScale(truth), Score{Sampler: name}, max(1, shape.Planes)
	note := func(elapsed time.Duration, mean, sd []float64) {
		p := Point{
			Seconds: elapsed.Seconds(),
			MSE:     squaredError(mean, ref.mean),
			SDError: math.Sqrt(squaredError(sd, ref.sd) / variance),
		}
		for k, channel := range folder.Image(shape, mean).Channels {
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
	result, err := run(ctx, &entrant, settings)
	if err != nil {
		return score, err
	}
	note(result.Elapsed, result.Mean, result.SD)
	last := score.Curve[len(score.Curve)-1]
	score.Exact = result.Exact
	score.Warnings = result.Warnings
	score.Width = math.Sqrt(meanSquare(result.SD) / variance)
	score.MeanRate = variance / max(last.MSE-ref.noise, last.MSE/10) / last.Seconds
	score.SDRate = 0.5 / (last.SDError * last.SDError) / last.Seconds
	score.MeanBias = math.Sqrt(max(0, last.MSE-ref.noise-meanSquare(result.MCSE)) / variance)
	return score, nil
}
