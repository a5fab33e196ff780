package restore

import (
	"cmp"
	"errors"

	"example.com/carom/imaging"
)

// adopt takes whichever of the noise and the prior are pending from another fit, and the wanted numbers of its camera.
func (f *Fit) adopt(earlier *Fit, wanted imaging.Unknowns) error {
	if earlier.Pending() || earlier.Observed == nil || earlier.frame().shape != f.frame().shape || earlier.bin() != f.bin() ||
		earlier.Aspect != f.Aspect || earlier.Noise != f.Noise || earlier.Gamma != f.Gamma {
		return errors.New("the earlier fit must be finished, and have the same size, colours, upsampling, aspect, law of noise and gamma")
	}
	if f.sigmaPending() {
		f.Sigma, f.Maps.Sigma, f.StoredSigma = earlier.Sigma, earlier.Maps.Sigma, earlier.StoredSigma
		if f.SigmaEstimated, f.NoiseAlone, f.PSFError = earlier.SigmaEstimated, earlier.NoiseAlone, earlier.PSFError; f.Sigma > 0 {
			f.warnOfSigma()
		}
	}
	if f.priorPending() {
		f.Alpha, f.Beta, f.L1, f.AlphaEstimated, f.Prior = earlier.Alpha, earlier.Beta, earlier.L1, earlier.AlphaEstimated, earlier.Prior
		for k, m := range f.Maps.ofPrior() {
			*m = *earlier.Maps.ofPrior()[k]
		}
	}
	if wanted.Gain {
		f.Gain, f.GainEstimated = earlier.Gain, earlier.GainEstimated
	}
	if wanted.Offset {
		f.Offset, f.OffsetEstimated = earlier.Offset, earlier.OffsetEstimated
	}
	if wanted.ReadNoise {
		f.ReadNoise, f.ReadNoiseEstimated = earlier.ReadNoise, earlier.ReadNoiseEstimated
	}
	return nil
}

// follow gives a part the noise and the prior of the whole. It keeps its own maps, and finds those of the adaptive prior.
func (f *Fit) follow(whole *Fit) {
	f.Model, f.Findings, f.Survey = whole.Model, whole.Findings, whole.Survey
	f.Screened, f.Outliers = false, 0
	f.Sigma = cmp.Or(f.StoredSigma, f.Sigma) // as linearise expects it
}
