package restore

import (
	"cmp"
	"fmt"
)

// String says in English what is wrong, and what to do about it.
func (w Warning) String() string {
	if cure := w.Cure(); cure != "" {
		return w.Fact() + ": " + cure
	}
	return w.Fact()
}

// Fact is the first half of String. The words may change between releases, so a program should go by the Kind.
func (w Warning) Fact() string {
	fact, _ := w.words()
	return fact
}

// Cure is the second half, in this package's terms. It may be empty.
func (w Warning) Cure() string {
	_, cure := w.words()
	return cure
}

func (w Warning) words() (fact, cure string) {
	const misfit = "the model does not fit: the residuals "
	say := fmt.Sprintf
	switch w.Kind {
	case Encoded:
		return "the picture is gamma-encoded, as photographs are, and a lens blurs the light and not the stored values", "give its Gamma, or a Power of 1"
	case FilledBorder:
		fill := "zeros"
		if w.Found != 0 {
			fill = fmt.Sprint("the value ", w.Found)
		}
		return say("part of the border is filled with %s, up to an edge that no blur would leave", fill), "if those are not measurements, crop them or make them NaN"
	case Saturated:
		return say("%s saturated, at %v, which makes bright parts too faint and far too sure", w.pixels(), w.Found), "make them NaN"
	case NoiseCutOff:
		return say("%s clipped at %v, which cuts the noise off and makes dark parts too bright", w.pixels(), w.Found), "use the frame from before its bias or sky was subtracted"
	case DeepShadows:
		return "the shadows are deeper than this gamma and PSF can explain, as a camera's tone curve makes them, so the light may be below zero", "Positive keeps it from that"
	case Mosaic:
		return "the picture seems to be a raw colour mosaic (Bayer), or has a sensor's pattern of 2×2 pixels, and is taken for grey",
			"debayer it, take the pixels of one colour, or give a flat field"
	case ErrorsMissing:
		return say("%s treated as missing, as the map of errors holds NaN, zero or no usable number there (the first is at %v)", w.pixels(), w.At), ""
	case ExposureMissing:
		return say("%s treated as missing, as the exposure is NaN, zero or next to it there (the first is at %v)", w.pixels(), w.At), ""
	case OutliersDropped:
		return say("%s treated as missing, being too sharp to have come through this PSF, as hot pixels, cosmic rays and dead columns are", w.pixels()),
			say("see %v (if they are real, the PSF is too wide; KeepOutliers turns this off)", w.At)
	case PhotonNoise:
		return "the noise grows with the brightness, as that of photons does, so one sigma is too large in the dark parts and too small in the bright",
			"use Poisson noise, with an Unknown gain and offset"
	case WrongErrors:
		return say("the map of errors gives a sigma of about %.3g where the picture's noise is %.3g", w.Assumed, w.Found),
			"check whether it holds standard deviations, variances or inverse variances, and in what units"
	case CorrelatedNoise:
		return say("the noise of neighbouring pixels is correlated, as in a resampled frame, so sums and smooth parts are about %.1f times too sure", w.Found/w.Assumed),
			say("use the frame from before it was resampled, or raise the noise from %.3g to %.3g", w.Assumed, w.Found)
	case CorrelationAllowedFor:
		return say("the noise of neighbouring pixels is correlated, as in a resampled frame, so sigma is taken as at least %.3g where one pixel's noise is %.3g", w.Found, w.Assumed),
			"that suits sums, and gives up some detail, so use the frame from before it was resampled if you can"
	case PSFErrorAllowedFor:
		return say("the picture does not fit the PSF exactly, as if its weights were off by %.0f%% or so", 100*w.Share),
			say("to allow for that, sigma is taken as %.3g where the noise alone is %.3g (ExactPSF turns this off)", w.Assumed, w.Found)
	case PSFErrorInPhotons:
		return say("the picture has finer detail than the PSF and the photons' noise allow, as if the PSF's weights were off by %.0f%% or so", 100*w.Share),
			"the intervals on bright parts are then too narrow, so check the PSF and the gain"
	case NoiseUnresolved:
		return say("sigma is taken as %.3g where the noise alone is %.3g, as the samplers resolve no less in a picture of this range", w.Assumed, w.Found),
			"make the brightest pixels NaN"
	case BrightStar:
		return "a star or other point far outshines the rest, and had no say in sigma and alpha",
			"near it the picture may ring, and the run may be slow to settle, so use the Adaptive prior, or make it NaN"
	case RoughEstimates:
		return "the time ran out while the noise and the prior were being estimated, so they are rough", "allow more time, or give them"
	case ResidualsOverSigma:
		return say(misfit+"are %.2g times sigma, so sigma is too small, or the PSF or the boundary is wrong", w.Found), ""
	case ResidualsOverPhotons:
		return say(misfit+"are %.2g times the photon noise, so the gain or the read noise is too small, or the offset, the PSF or the boundary is wrong", w.Found), ""
	case ResidualsUnderPhotons:
		return say(misfit+"are only %.2g times the photon noise, so the gain, which is the picture's units for one photon, or the read noise is too large", w.Found), ""
	case ResidualsPatterned:
		return misfit + "hold a pattern, so the prior is too strong, neighbours share their noise, or the PSF or the boundary is wrong", ""
	case PixelsMisfit:
		return say("the model does not fit %d pixels, whose residuals are above %d sigma, worst at %v", w.Count, largeResidual, w.At),
			"use DropOutliers for hot or dead pixels, make clipped or very bright ones NaN, and check the boundary"
	case GapFilled:
		return say("%s in a gap that no observation constrains (the first is at %v), so the results there are the prior's guess and no measurement", w.pixels(), w.At),
			"trust neither their values nor their intervals"
	case GapBlanked:
		return say("%s in a gap that no observation constrains (the first is at %v), so the results there are NaN", w.pixels(), w.At), ""
	case ModeUnconverged:
		return "the search for the mode ended before it had converged", "allow more time if you set a limit, and otherwise take the posterior mean"
	case ModeHasNoDraws:
		return "the mode has no draws, so regions, comparisons and saved draws are left out", ""
	case QuickHasNoDraws:
		return "a quick run has no draws, so its regions' sums have no error bars, and comparisons and saved draws are left out", "sample for those"
	case CircleCut:
		return say("the frame cuts the circle %s, so its sum lacks the light outside", w.regions()), ""
	case NumberIsRegion:
		return say("a comparison with %s is with the region of that name", w.Region), say("for the number, write %+g", w.Found)
	case RegionInGap:
		return say("the region %s reaches into a gap that no observation constrains, so its sum is in part the prior's guess", w.regions()), "measure it in a frame that shows it"
	case LightUnseen:
		return say("most of the light of %d of the regions (the first is %s) lies under saturated or missing pixels, so their sums may be off by far more than their intervals say",
			w.Count, w.Region), "measure them in a frame that shows them"
	case Undetected:
		return say("the prior, and not the data, sets the sums of %d of the regions (%s has the sd %.2g and the noise %.2g)", w.Count, w.Region, w.Assumed, w.Found),
			"nothing was detected there, so their intervals are neither detections nor upper limits, and the noise is the error to quote"
	case SourceOnGlow:
		return say("%d of the regions hold a source on a glow of about %.2g, some of which the prior gathers round it, so their sums may be too high by more than their intervals say",
			w.Count, w.Found), "give the glow as the Background, or widen them"
	case BetweenPixels:
		return say("%d of the regions hold point sources that lie between the pixels' centres, so their sums are likely too high (the worst is %s, by about %.2g%% or %.1f sd)",
			w.Count, w.Region, 100*w.Share, w.Found), "set SharpenPSF"
	}
	return cmp.Or(w.text, string(w.Kind)), ""
}

func (w Warning) pixels() string {
	if w.Count == 1 {
		return "1 pixel is"
	}
	return fmt.Sprintf("%d pixels are", w.Count)
}

func (w Warning) regions() string {
	if w.Count == 1 {
		return w.Region
	}
	return fmt.Sprintf("%s (like %d more)", w.Region, w.Count-1)
}
