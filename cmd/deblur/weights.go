package main

import (
	"fmt"
	"slices"

	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

// reuseWeights has a request follow the run that --weights names.
func (f *problemFlags) reuseWeights(r *request, psf imageio.Shape, workers int) error {
	earlier, fit, err := job.Load(f.Weights)
	if err != nil {
		return fmt.Errorf("--weights: %w", err)
	}
	observed := picture.ShapeOf(r.problem.Observed)
	switch gamma, _ := f.Gamma.of(r.problem.Observed); {
	case fit.Part != nil:
		return fmt.Errorf("--weights: %s holds only a piece of a picture: give its numbers instead", f.Weights)
	case fit.Pending():
		return fmt.Errorf("--weights: the run in %s has not estimated them yet: finish it with deblur resume", f.Weights)
	case earlier.Shape(fit) != r.spec.Upsampled(observed) || earlier.Bin() != r.spec.Bin():
		return fmt.Errorf("--weights: the run in %s is of a picture of another size, or with other colours or upsampling", f.Weights)
	case earlier.Aspect != r.spec.Aspect:
		return usagef("--weights: the run in %s has another aspect: give --aspect %g", f.Weights, earlier.Aspect)
	case earlier.Noise != r.spec.Noise:
		return usagef("--weights: the run in %s has another law of noise: give the same --noise", f.Weights)
	case earlier.Gamma != gamma:
		return usagef("--weights: the run in %s has another gamma: give the same --gamma", f.Weights)
	case f.Prior != nil && *f.Prior != earlier.Prior:
		return usagef("--weights: the run in %s has not the prior %s: leave --prior out", f.Weights, *f.Prior)
	}
	if f.Rim == (rim{}) && picture.ShapeOf(fit.PSF).Planes == psf.Planes {
		r.spec.Rim, r.problem.Rim = fit.Rim, fit.Rim
	}
	r.follow(earlier, fit)
	r.problem.Unknown = imaging.Unknowns{
		Gain:      f.Gain.auto || !f.Gain.given,
		Offset:    f.Offset.auto || !f.Offset.given && earlier.OffsetEstimated,
		ReadNoise: f.ReadNoise == level{} && earlier.ReadNoiseEstimated,
	}
	return r.spec.Afford(observed, psf, workers) // now with the maps
}

// follow takes what the request leaves open from an earlier run, with the names of the files that its maps came from.
func (r *request) follow(earlier *job.Spec, fit *restore.Fit) {
	r.problem.Earlier, r.spec.Maps = fit, slices.Concat(r.spec.Maps, earlier.Maps)
	r.problem.Unknown.ReadNoise = r.problem.Unknown.ReadNoise && earlier.ReadNoiseEstimated
}
