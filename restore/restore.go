// Package restore deconvolves a picture in one call, and says how uncertain each pixel is.
//
//	observed, err := imageio.Read("stars.fits", imageio.Options{})
//	psf, err := blur.Parse("moffat:3.3,3")
//	result, err := restore.Run(ctx, restore.Problem{Observed: observed, PSF: []*blur.PSF{psf}}, restore.Settings{})
//
// [Run] estimates whatever the [Problem] leaves open, samples the posterior of package imaging, and checks the fit.
// It does what the deblur command does, without files. Read the result's Warnings: they say when not to trust it.
//
// Run is [Calibrate] followed by [Fit.Sample]. Call those yourself to keep the [Fit], which
// is plain data: with it a run can be resumed from a checkpoint, or pooled with others.
package restore

import (
	"context"
	"math"
	"time"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
)

// A Problem is a blurred picture, and what is known of it. Only Observed and PSF are needed.
type Problem struct {
	// Observed is grey or in colour, and is a volume if it has Planes. A NaN is a missing observation.
	Observed *imageio.Image
	// PSF is one for all colours, or one for each. With Upsample it is on the finer grid.
	PSF []*blur.PSF
	Model
	Maps Maps
	// Unknown says which numbers of a camera that counts photons are to be found from the picture's noise.
	Unknown imaging.Unknowns
	// Signed lets pixels be negative in spite of a Gamma.
	Signed bool
	// Outliers says what becomes of hot pixels, cosmic rays and dead columns.
	Outliers Outliers
	// Earlier, if set, is a finished fit of a picture of the same size, upsampling, aspect, law of noise and gamma. It gives the prior
	// and Sigma unless the problem does, and the Unknown numbers. Two runs on one picture then have one posterior.
	Earlier *Fit
	// Part, if set, places the problem in a larger picture.
	Part *Part
}

// Outliers is a treatment of the observations that are too sharp to have come through the PSF.
type Outliers int

const (
	// DefaultOutliers drops them if Sigma is estimated, and otherwise keeps them.
	DefaultOutliers Outliers = iota
	// DropOutliers treats them as missing.
	DropOutliers
	KeepOutliers
)

// A Part says where a problem's observations lie in a larger picture. Regions and warnings then count from that
// picture's corner. Its Earlier fit may be of any size, such as a sample of the picture: parts that share it come to the same weights where they overlap.
type Part struct {
	// Held is all of the observations. Core is those that the part answers for, and its Scales cover. The rest is a margin.
	Held, Core imageio.Box
}

// Settings say how long to sample, and what to ask of the posterior. The zero value is ready to use.
type Settings struct {
	// These are the limits, the seed, the workers and the checkpoint. With no limit, a run stops at an effective sample size of 400.
	// Estimates may take 40% of the Time. Views must be empty.
	chain.Settings
	Method
	Questions
	// Resume goes on from the Checkpoint, as chain.Resume does. The Method and the Questions must be those that it was written with.
	Resume bool
	// Ready, if set, is called once the fit is complete and the sampler is chosen, which is when to store them.
	// The fit's Observed is not read after that, so it may be set to nil to free its memory. An error ends the run.
	Ready func(*Fit, Sampler) error
}

func (s *Settings) effort(share float64) imaging.Effort {
	return imaging.Effort{Time: time.Duration(math.Ceil(share * float64(min(s.Time, 1<<62)))), Workers: s.Workers, Stop: s.Stop}
}

// spend takes the time since some moment off the limit, if there is one.
func (s *Settings) spend(since time.Time) {
	if s.Time > 0 {
		s.Time = max(time.Nanosecond, s.Time-time.Since(since))
	}
}

// Run restores a picture. It changes nothing in the problem.
// Without a limit on time, one seed gives one result, for any number of workers on one kind of processor.
func Run(ctx context.Context, p Problem, s Settings) (*Result, error) {
	began := time.Now()
	fit, err := Calibrate(ctx, p, s.Workers)
	if err != nil {
		return nil, err
	}
	s.spend(began)
	return fit.Sample(ctx, s)
}
