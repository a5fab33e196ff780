package job

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
)

// Estimate finds whichever of the noise and the prior are pending.
func (j *Job) Estimate(ctx context.Context, effort imaging.Effort) error {
	problems, err := j.problems()
	if err != nil || !j.SigmaPending() && !j.PriorPending() {
		return err
	}
	var fit imaging.Fit
	adapting := j.PriorPending() && j.Prior == folder.Adaptive
	if adapting {
		fit, err = j.adapt(ctx, problems, effort)
	} else {
		fit, err = imaging.EstimateColours(ctx, problems, effort)
	}
	if err != nil {
		return j.nameFile(err)
	}
	if j.SigmaPending() {
		j.Sigma, j.Noise, j.PSFError, j.SigmaEstimated = rounded(fit.Sigma), rounded(fit.Noise), fit.PSFError, true
		j.warnOfSigma()
	}
	if adapting {
		j.adoptMaps(problems)
	} else if j.PriorPending() {
		j.Alpha, j.AlphaEstimated = rounded(fit.Alpha), true
	}
	j.warnOf(fit)
	return nil
}

// adoptMaps takes those of the adaptive prior.
func (j *Job) adoptMaps(problems []imaging.Problem) {
	for _, name := range folder.PriorMaps {
		m := &imageio.Image{Planes: j.Planes}
		for _, p := range problems {
			if values, ok := (*mapFields(&p.Maps)[name]).(*mat.Dense); ok && !slices.Contains(m.Channels, values) {
				m.Channels = append(m.Channels, values)
			}
		}
		if len(m.Channels) > 0 {
			j.Maps = append(j.Maps, folder.Map{Name: name})
			j.SetMap(name, m)
		}
	}
}

func (j *Job) warnOfSigma() {
	if j.PSFError > 0 && j.looksLikePhotons() { // uneven noise has passed for an error in the PSF
		j.PSFError, j.Noise = 0, j.Sigma
	}
	if j.PSFError > 0 {
		j.Warnings = append(j.Warnings, psfDoubt(j.PSFError, j.Sigma, j.Noise))
	}
	if j.PSFError == 0 && j.SigmaEstimated && j.Sigma > 1.1*j.Noise {
		j.Warnings = append(j.Warnings, fmt.Sprintf("sigma is taken as %.3g where the noise alone is %.3g, as the samplers resolve no less "+
			"in a picture of this range: leave out the brightest pixels with --saturation", j.Sigma, j.Noise))
	}
}

func psfDoubt(psfError, sigma, noise float64) string {
	return fmt.Sprintf("the picture does not fit the PSF exactly, as if its weights were off by %.0f%% or so: "+
		"to allow for that, sigma is taken as %.3g where the noise alone is %.3g (--exact-psf turns this off)", 100*psfError, sigma, noise)
}

func (j *Job) warnOf(fit imaging.Fit) {
	if j.Law == folder.Poisson && fit.PSFError > 0 {
		j.PSFError = fit.PSFError
		j.Warnings = append(j.Warnings, fmt.Sprintf("the picture has finer detail than the PSF and the photons' noise allow, as if the PSF's weights were "+
			"off by %.0f%% or so: the intervals on bright parts are then too narrow, so check the PSF and the gain", 100*fit.PSFError))
	}
	if fit.BrightStars > 0 && j.Prior != folder.Adaptive {
		j.Warnings = append(j.Warnings, "a star or other point far outshines the rest, and had no say in sigma and alpha: near it the picture "+
			"may ring, and the run may be slow to settle, so use --prior adaptive, or leave it out with --mask")
	}
	if !fit.Complete {
		j.Warnings = append(j.Warnings, "the time ran out while the noise and the prior were being estimated, so they are rough: allow more time, or give them")
	}
}

// rounded keeps four digits, so that an estimate can be typed in again.
func rounded(x float64) float64 {
	var short float64
	_, _ = fmt.Sscan(fmt.Sprintf("%.4g", x), &short) // it reads what it has just written
	return short
}
