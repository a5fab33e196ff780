package restore

import (
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/carom/chain"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/problem"
)

// Sample completes the fit, and samples its posterior. As with chain.Run, it returns both a
// result and an error if only the last checkpoint could not be written.
func (f *Fit) Sample(ctx context.Context, s Settings) (*Result, error) {
	const estimating = 0.4 // of the time
	began := time.Now()
	if len(s.Views) > 0 {
		return nil, errors.New("the settings must have no Views: ask for Regions instead")
	}
	v, err := f.newViews(s.Questions)
	if err != nil {
		return nil, err
	}
	if s.Sampler == Quick {
		return f.approximate(ctx, v, s)
	}
	estimate := f.Estimate
	if s.Resume || s.Sampler == Mode { // these have no use for a first picture
		estimate = f.estimatePending
	}
	if err := estimate(ctx, s.effort(estimating)); err != nil {
		return nil, err
	}
	colours, err := f.posteriors(s.Controls)
	if err != nil {
		return nil, err
	}
	s.Sampler = s.chosen(colours[0])
	r := f.newResult(v, colours)
	r.Sampler = s.Sampler
	if s.Ready != nil {
		if err := s.Ready(f, s.Sampler); err != nil {
			return nil, err
		}
	}
	if s.spend(began); s.Sampler == Mode {
		return r.findMode(ctx, colours, s)
	}
	sampler, err := s.of(colours)
	if err != nil {
		return nil, err
	}
	drive := chain.Run
	if s.Views = v.all(); s.Resume {
		drive = chain.Resume
	}
	sampled, err := drive(ctx, sampler, s.Settings)
	if sampled == nil {
		return nil, err
	}
	r.summarise(sampled)
	return r, err
}

// Merge pools the checkpoints of runs of the fit, which had these questions and different seeds.
func (f *Fit) Merge(ctx context.Context, q Questions, checkpoints ...string) (*Result, error) {
	v, err := f.newViews(q)
	if err != nil {
		return nil, err
	}
	colours, err := f.posteriors(imaging.DefaultControls)
	if err != nil {
		return nil, err
	}
	r := f.newResult(v, colours)
	pooled, err := chain.Merge(ctx, checkpoints...)
	if err != nil {
		return nil, err
	}
	if len(pooled.Views) != len(v.all()) || float64(len(pooled.Mean)) != picture.Count(v.shape) {
		return nil, fmt.Errorf("%s is of another picture, or of other questions: restore it from a copy", checkpoints[0])
	}
	r.summarise(pooled)
	return r, nil
}

func (r *Result) findMode(ctx context.Context, colours []problem.Posterior, s Settings) (*Result, error) {
	began := time.Now()
	r.Mean = &imageio.Image{Planes: r.shape.Planes, Depth: r.depth}
	for c, posterior := range colours {
		turn := time.Now()
		mode, iterations, converged, err := posterior.Mode(ctx, problem.Effort(s.effort(1/float64(len(colours)-c))))
		if err != nil {
			return nil, err
		}
		s.spend(turn)
		r.Mean.Channels, r.Iterations, r.Stopped = append(r.Mean.Channels, mode), r.Iterations+iterations, r.Stopped || !converged
	}
	if r.Elapsed = time.Since(began); len(s.Regions) > 0 || s.SaveDraws > 0 {
		r.warn(Warning{Kind: ModeHasNoDraws})
	}
	if r.Stopped {
		r.warn(Warning{Kind: ModeUnconverged})
	}
	r.takeSignal()
	r.markGaps()
	return r, nil
}
