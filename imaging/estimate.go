package imaging

import (
	"context"
	"slices"
	"time"

	"example.com/carom/internal/problem"
)

// Effort limits a search. The zero value is ready to use.
type Effort struct {
	// Time, unless it is zero, ends the search early.
	Time time.Duration
	// Workers is the number of goroutines, which does not affect the result. The
	// default is runtime.GOMAXPROCS.
	Workers int
	// Stop, once closed, does as Time does.
	Stop <-chan struct{}
}

// A Fit is the weights that suit an observation.
type Fit struct {
	Sigma, Alpha float64
	// PSFError is the relative error in the PSF's weights that the observation shows,
	// or zero. Sigma allows for it, and for the least that the samplers resolve in the
	// image's range. Noise is what Sigma would be without either. Photons have no Sigma, so nothing allows for it there.
	PSFError, Noise float64
	// BrightStars counts the points that outshine all else, and had no say in the weights.
	// Near them the posterior may ring, and a sampler mixes slowly.
	BrightStars int
	// Complete is false if the time ran out, so that another run may find other values.
	Complete bool
}

// Estimate finds a problem's Sigma unless that is given, and its Alpha unless any weight is. It returns the others
// as they are, which is zero for a map. It maximises the marginal likelihood under total variation.
//
// With Gaussian noise, Sigma is no less than the noise in the flattest patches. Only the middle 1024×1024 pixels of a
// larger image count, or as many of a volume. Outliers, blank areas and up to three stars that outshine
// all else have no say. With Poisson noise there is only Alpha to find, and every observation counts.
//
// It takes no seed: every run of one problem, on one kind of processor, finds the same.
func Estimate(ctx context.Context, p Problem, effort Effort) (Fit, error) {
	fit, err := problem.Of(p).Estimate(ctx, problem.Effort(effort))
	return Fit(fit), err
}

// EstimateColours is Estimate for a picture with one problem for each colour. They share their σ and
// α, so that the colours keep their ratios: it takes the means of their estimates of σ² and 1/α.
func EstimateColours(ctx context.Context, colours []Problem, effort Effort) (Fit, error) {
	fit, err := problem.EstimateColours(ctx, problem.Colours(colours), problem.Effort(effort))
	return Fit(fit), err
}

// Adapt gives a picture the adaptive prior, whose weights follow it from place to place. They are those of the first
// and second differences, and of |x| for photons or for points on zero. Except in a volume, they also follow its edges.
//
// It takes one problem for each colour, with no weights. It returns them with their Maps, and with one Sigma unless
// that was given or the noise is Poisson. The fit's Alpha is the one weight that [EstimateColours] would have found.
//
// The weights come from the whole of the observations, which are thus used twice: the samplers
// are exact for the weights as they stand, and know nothing of their uncertainty. Like Estimate, it takes no seed.
func Adapt(ctx context.Context, colours []Problem, effort Effort) ([]Problem, Fit, error) {
	adapted, err := problem.Adapt(ctx, problem.Colours(colours), problem.Effort(effort), nil)
	if err != nil {
		return nil, Fit{}, err
	}
	colours = slices.Clone(colours)
	for c, maps := range adapted.Maps {
		colours[c].Sigma, colours[c].Maps = adapted.Sigma, maps
	}
	return colours, Fit(adapted.Fit), nil
}
