package job

import (
	"context"
	"math"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imaging"
)

// Linearise turns the observations from stored values into light, if they are encoded.
//
// Gaussian noise is taken to be even in the stored values, as rounding and a camera's own noise roughly are. So it
// grows with the light, and σ becomes a map. A pending σ is estimated here, unless it will be adopted from another job.
func (j *Job) Linearise(ctx context.Context, adopting bool, workers int) error {
	if !j.Gamma.Bends() {
		return nil
	}
	stored, pending := folder.Values(j.Observed), j.SigmaPending()
	if j.Observed = j.Gamma.Decode(j.Observed); j.Law == folder.Poisson || pending && adopting {
		return nil
	}
	if j.StoredSigma, j.Sigma = j.Sigma, 0; pending {
		fit, err := j.fitEvenNoise(ctx, workers)
		if err != nil {
			return err
		}
		j.StoredSigma, j.SigmaEstimated = rounded(fit.Noise/j.typicalSlope(stored)), true
		j.Allowance = math.Sqrt(max(0, fit.Sigma*fit.Sigma-fit.Noise*fit.Noise))
		if j.PSFError = fit.PSFError; j.PSFError > 0 {
			j.Warnings = append(j.Warnings, psfDoubt(j.PSFError, j.StoredSigma*fit.Sigma/fit.Noise, j.StoredSigma))
		}
	}
	_, cols := j.Observed.Dims()
	noise, given, pixels := make([]float64, len(stored)), j.maps[folder.SigmaMap], len(stored)/len(j.Observed.Channels)
	for at, x := range stored {
		sigma := j.StoredSigma
		if given != nil {
			sigma = channel(given, at/pixels).At(at%pixels/cols, at%cols)
		}
		if math.IsNaN(x) { // any will do
			x = j.Gamma.White / 2
		}
		noise[at] = math.Copysign(math.Hypot(sigma*j.Gamma.Slope(x), j.Allowance), sigma) // a bad map stays one
	}
	if given == nil {
		j.Maps = append(j.Maps, folder.Map{Name: folder.SigmaMap})
	}
	j.SetMap(folder.SigmaMap, folder.Image(folder.ShapeOf(j.Observed), noise))
	return nil
}

// typicalSlope is the root mean square of the curve's slope, which is how much it magnifies even noise.
func (j *Job) typicalSlope(stored []float64) float64 {
	var sum, n float64
	for _, x := range stored {
		if slope := j.Gamma.Slope(x); !math.IsNaN(slope) {
			sum, n = sum+slope*slope, n+1
		}
	}
	return math.Sqrt(sum / n)
}

// fitEvenNoise estimates one σ for the light, whatever the prior. In the stored values, the PSF would not fit.
func (j *Job) fitEvenNoise(ctx context.Context, workers int) (imaging.Fit, error) {
	plain := *j
	plain.Model, plain.maps = folder.Model{Upsample: j.Upsample, Planes: j.Planes, Aspect: j.Aspect}, nil
	problems, err := plain.problems()
	if err != nil {
		return imaging.Fit{}, err
	}
	return imaging.EstimateColours(ctx, problems, imaging.Effort{Workers: workers})
}
