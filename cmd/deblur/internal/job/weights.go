package job

import (
	"context"
	"fmt"
	"math"
	"time"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
)

// Estimate finds the weights that are not known yet. The channels share them, so that they keep their ratios.
func (j *Job) Estimate(ctx context.Context, effort imaging.Effort) error {
	problems, err := j.problems()
	if err != nil || !j.SigmaPending() && !j.PriorPending() {
		return err
	}
	// A constant channel, as a coloured micrograph may have, says nothing of either weight.
	var varied []int
	for c := range problems {
		if span := folder.Span(&imageio.Image{Channels: j.Observed.Channels[c : c+1]}, 0); span[0] < span[1] {
			varied = append(varied, c)
		}
	}
	if len(varied) == 0 {
		varied = []int{0}
	}
	share, complete := 1/float64(len(varied)), true
	if effort.Time > 0 { // a share of nothing would be no limit
		effort.Time = max(time.Nanosecond, effort.Time/time.Duration(len(varied)))
	}
	var variance, noise, length, psfError float64
	var stars int
	for _, c := range varied {
		fit, err := imaging.Estimate(ctx, problems[c], effort)
		if err != nil {
			return j.locate(err, c)
		}
		variance += share * fit.Sigma * fit.Sigma
		noise += share * fit.Noise * fit.Noise
		length += share / fit.Alpha
		psfError, stars, complete = max(psfError, fit.PSFError), max(stars, fit.BrightStars), complete && fit.Complete
	}
	if j.SigmaPending() {
		j.Sigma = rounded(math.Sqrt(variance))
		j.Noise = rounded(math.Sqrt(noise))
		j.PSFError = psfError
		j.SigmaEstimated = true
	}
	if j.PriorPending() {
		j.Alpha, j.AlphaEstimated = rounded(1/length), true
	}
	if j.PSFError > 0 {
		j.Warnings = append(j.Warnings, fmt.Sprintf("the picture does not fit the PSF exactly, as if its weights were off by %.0f%% or so: "+
			"to allow for that, sigma is taken as %.3g where the noise alone is %.3g (--exact-psf turns this off)",
			100*j.PSFError, j.Sigma, j.Noise))
	}
	if j.PSFError == 0 && j.SigmaEstimated && j.Sigma > 1.1*j.Noise {
		j.Warnings = append(j.Warnings, fmt.Sprintf("sigma is taken as %.3g where the noise alone is %.3g, as the samplers resolve no less "+
			"in a picture of this range: leave out the brightest pixels with --saturation", j.Sigma, j.Noise))
	}
	if stars > 0 {
		j.Warnings = append(j.Warnings, "a star or other point far outshines the rest, and had no say in sigma and alpha: near it the picture "+
			"may ring, and the run may be slow to settle, so set a --time, or leave it out with --mask")
	}
	if !complete {
		j.Warnings = append(j.Warnings, "the time ran out while sigma and alpha were being estimated, so they are rough: allow more time, or give them")
	}
	return nil
}

// rounded keeps four digits, so that an estimate can be typed in again.
func rounded(x float64) float64 {
	var short float64
	_, _ = fmt.Sscan(fmt.Sprintf("%.4g", x), &short) // it reads what it has just written
	return short
}
