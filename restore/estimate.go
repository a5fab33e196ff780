package restore

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/estimate/weights"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/internal/problem"
)

// A First picture is an approximation of the posterior by a Gaussian.
type First struct {
	// Mean and SD have the shape and the units of a Result's.
	Mean, SD *imageio.Image
	// Start is where the chains begin. Its layout is private, and its values fit in float32. Without it, each chain finds its own.
	Start *imageio.Image
}

// Estimate finds whichever of Sigma and the prior are Pending, and the First picture unless there is one. It takes no seed.
func (f *Fit) Estimate(ctx context.Context, effort imaging.Effort) error {
	began := time.Now()
	if err := f.estimatePending(ctx, effort); err != nil || f.First != (First{}) {
		return err
	}
	problems, err := f.problems()
	if err != nil {
		return err
	}
	firsts := make([]precondition.First, len(problems))
	for c, p := range problems {
		own := effort
		if own.Time > 0 {
			own.Time = max(1, (effort.Time-time.Since(began))/time.Duration(len(problems)-c))
		}
		if firsts[c], err = p.First(ctx, problem.Effort(own)); err != nil {
			return f.inChannel(c, err)
		}
	}
	f.takeFirst(firsts)
	return nil
}

func (f *Fit) takeFirst(colours []precondition.First) {
	f.First = First{&imageio.Image{Planes: f.Observed.Planes}, &imageio.Image{Planes: f.Observed.Planes}, new(imageio.Image)}
	for _, c := range colours {
		f.First.Mean.Channels = append(f.First.Mean.Channels, c.Mean)
		f.First.SD.Channels = append(f.First.SD.Channels, c.SD)
		f.First.Start.Channels = append(f.First.Start.Channels, c.Start)
	}
}

func (f *Fit) estimatePending(ctx context.Context, effort imaging.Effort) error {
	problems, err := f.problems()
	if err != nil || !f.Pending() {
		return err
	}
	var found problem.Adapted
	adapting := f.priorPending() && f.Prior == Adaptive
	if adapting {
		found, err = f.adapt(ctx, problems, effort)
	} else {
		found.Fit, err = problem.EstimateColours(ctx, problems, problem.Effort(effort))
	}
	if err != nil {
		return err
	}
	if f.sigmaPending() {
		f.Sigma, f.NoiseAlone, f.PSFError, f.SigmaEstimated = rounded(found.Sigma), rounded(found.Noise), found.PSFError, true
		if f.PSFError > 0 {
			if photons, err := f.looksLikePhotons(ctx, effort); err != nil {
				return err
			} else if photons { // uneven noise has passed for an error in the PSF
				f.PSFError, f.NoiseAlone = 0, f.Sigma
			}
		}
		f.warnOfSigma()
	}
	if adapting {
		f.takeMaps(found.Maps)
		f.takeFirst(found.Firsts)
	} else if f.priorPending() {
		f.Alpha, f.AlphaEstimated = rounded(found.Alpha), true
	}
	if f.Noise == Poisson && found.PSFError > 0 {
		f.PSFError = found.PSFError
		f.warn(Warning{Kind: PSFErrorInPhotons, Share: f.PSFError})
	}
	if found.BrightStars > 0 && f.Prior != Adaptive {
		f.warn(Warning{Kind: BrightStar, Count: found.BrightStars})
	}
	if !found.Complete {
		f.warn(Warning{Kind: RoughEstimates})
	}
	return nil
}

func (f *Fit) adapt(ctx context.Context, problems []problem.Problem, effort imaging.Effort) (found problem.Adapted, err error) {
	var whole *weights.Survey
	if f.Part != nil && f.Survey != nil {
		whole = new(weights.Survey)
		if err := cmp.Or(json.Unmarshal(f.Survey, whole), whole.Migrate(len(problems), f.Positive, f.Observed.Planes > 1)); err != nil {
			return found, err
		}
	}
	if found, err = problem.Adapt(ctx, problems, problem.Effort(effort), whole); err == nil && whole == nil {
		f.Survey, err = json.Marshal(found.Survey)
	}
	return found, err
}

// takeMaps takes those of the adaptive prior. The colours share some.
func (f *Fit) takeMaps(colours []problem.Maps) {
	for _, maps := range colours {
		for k, found := range []mat.Matrix{maps.Alpha, maps.Beta, maps.L1, maps.EdgeDown, maps.EdgeAcross} {
			values, ok := found.(*mat.Dense)
			if !ok {
				continue
			}
			m := f.Maps.ofPrior()[k]
			if *m = cmp.Or(*m, &imageio.Image{Planes: f.Observed.Planes}); !slices.Contains((*m).Channels, values) {
				(*m).Channels = append((*m).Channels, values)
			}
		}
	}
}

func (f *Fit) warnOfSigma() {
	if f.PSFError > 0 {
		f.warn(Warning{Kind: PSFErrorAllowedFor, Share: f.PSFError, Found: f.NoiseAlone, Assumed: f.Sigma})
	} else if f.SigmaEstimated && f.Sigma > 1.1*f.NoiseAlone {
		f.warn(Warning{Kind: NoiseUnresolved, Found: f.NoiseAlone, Assumed: f.Sigma})
	}
}
