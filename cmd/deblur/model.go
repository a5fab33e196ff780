package main

import (
	"context"

	"example.com/carom/cmd/deblur/internal/job"
)

// modelFlags give the noise and the prior.
type modelFlags struct {
	Sigma    weight `default:"auto" help:"The noise's standard deviation in the picture's units, or auto."`
	Alpha    weight `default:"auto" help:"The weight of the total variation prior, or auto."`
	ExactPSF bool   `name:"exact-psf" help:"Do not let an automatic sigma allow for an error in the PSF."`

	KeepOutliers bool `xor:"outliers" help:"Keep hot pixels, cosmic rays and dead columns, which an automatic sigma treats as missing."`
	DropOutliers bool `xor:"outliers" help:"Treat them as missing even though sigma is given."`
}

// apply completes a job whose picture and PSF have been read.
func (f *modelFlags) apply(ctx context.Context, j *job.Job, workers int) error {
	j.Sigma, j.Alpha, j.ExactPSF = float64(f.Sigma), float64(f.Alpha), f.ExactPSF
	if f.DropOutliers || j.Sigma == 0 && !f.KeepOutliers {
		return j.DropOutliers(ctx, workers)
	}
	return nil
}
