package main

import (
	"context"
	"fmt"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imaging"
)

// dropsOutliers is for a job as it was read.
func (f *modelFlags) dropsOutliers(j *job.Job) bool {
	return f.DropOutliers || j.SigmaPending() && !f.KeepOutliers
}

// settle completes a job that has been read, as far as that takes neither a seed nor a time limit.
func (f *modelFlags) settle(ctx context.Context, j *job.Job, workers int) error {
	drop := f.dropsOutliers(j)
	if err := j.Linearise(ctx, f.Weights != "", workers); err != nil {
		return err
	}
	if f.Weights != "" {
		earlier, err := f.reuseWeights(j, workers)
		if err != nil {
			return err
		}
		// One picture must give the two runs one posterior.
		drop = f.DropOutliers || !f.KeepOutliers && (earlier.Outliers > 0 || drop && !j.SameProblem(earlier))
	}
	if f.Weights == "" && (f.Gain.auto || f.Offset.auto) {
		unknown := imaging.Unknowns{Gain: f.Gain.auto, Offset: f.Offset.auto, ReadNoise: f.ReadNoise == level{}}
		if err := j.EstimateCamera(ctx, unknown, workers); err != nil {
			return err
		}
	}
	if drop {
		if err := j.DropOutliers(ctx, workers); err != nil {
			return err
		}
	}
	return j.WarnOfPhotons(ctx, workers)
}

func (f *modelFlags) reuseWeights(j *job.Job, workers int) (earlier *job.Job, _ error) {
	earlier, err := job.LoadIfRoom(f.Weights)
	switch {
	case err != nil:
		return nil, fmt.Errorf("--weights: %w", err)
	case earlier.Piece != nil:
		return nil, fmt.Errorf("--weights: %s holds only a piece of a picture: give its numbers instead", f.Weights)
	case earlier.PriorPending() || earlier.SigmaPending():
		return nil, fmt.Errorf("--weights: the run in %s has not estimated them yet: finish it with deblur resume", f.Weights)
	case earlier.Shape() != j.Shape() || earlier.Bin() != j.Bin():
		return nil, fmt.Errorf("--weights: the run in %s is of a picture of another size, or with other colours or upsampling", f.Weights)
	case earlier.Aspect != j.Aspect:
		return nil, usagef("--weights: the run in %s has another aspect: give --aspect %g", f.Weights, earlier.Aspect)
	case earlier.Law != j.Law:
		return nil, usagef("--weights: the run in %s has another law of noise: give the same --noise", f.Weights)
	case earlier.Gamma != j.Gamma:
		return nil, usagef("--weights: the run in %s has another gamma: give the same --gamma", f.Weights)
	case f.Prior != nil && *f.Prior != earlier.Prior:
		return nil, usagef("--weights: the run in %s has not the prior %s: leave --prior out", f.Weights, *f.Prior)
	}
	j.AdoptWeights(earlier)
	j.AdoptCamera(earlier, imaging.Unknowns{
		Gain:      f.Gain.auto || !f.Gain.given,
		Offset:    f.Offset.auto || !f.Offset.given && earlier.OffsetEstimated,
		ReadNoise: f.ReadNoise == level{} && earlier.ReadNoiseEstimated,
	})
	return earlier, j.Afford(folder.ShapeOf(j.Observed), folder.ShapeOf(j.Kernel), workers) // now with the maps
}
