package job

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/internal/estimate/sensor"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/prox/langevin"
	"example.com/carom/restore"
)

// word puts the library's warnings into words, with cures in terms of the command's flags.
func (j *Spec) word(to *folder.Notices, warnings []restore.Warning) {
	for _, w := range warnings {
		to.Add(w.Kind, j.Word(w))
	}
}

// Word does that for one.
func (j *Spec) Word(w restore.Warning) string {
	text := w.String()
	if cure := j.cure(w); cure != "" {
		text = w.Fact() + ": " + cure
	}
	misfits := []restore.Kind{restore.ResidualsOverSigma, restore.ResidualsOverPhotons, restore.ResidualsUnderPhotons, restore.ResidualsPatterned, restore.PixelsMisfit}
	if j.Positive && slices.Contains(misfits, w.Kind) {
		text += " (no pixel can be below zero, so also check that the background and the offset are not too high)"
	}
	return text
}

// cure is empty where the library's own serves.
func (j *Spec) cure(w restore.Warning) string {
	switch w.Kind {
	case restore.Encoded:
		return "add --gamma srgb, or --gamma 1 if the values are linear or were blurred as they are"
	case restore.FilledBorder:
		return fmt.Sprint("if those are not measurements, crop them, or add --missing ", w.Found)
	case restore.Saturated:
		return fmt.Sprint("add --saturation ", w.Found)
	case restore.Mosaic:
		return "debayer it, take the pixels of one colour, or give a flat field as --exposure"
	case restore.OutliersDropped:
		return fmt.Sprintf("see %v (if they are real, the PSF is too wide; --keep-outliers turns this off)", w.At)
	case restore.PhotonNoise:
		return "use --noise poisson --gain auto --offset auto"
	case restore.WrongErrors:
		return j.otherErrors(w)
	case restore.CorrelatedNoise:
		return "use the frame from before it was resampled, or " + j.moreNoise(w)
	case restore.PSFErrorAllowedFor:
		return fmt.Sprintf("to allow for that, sigma is taken as %.3g where the noise alone is %.3g (--exact-psf turns this off)", w.Assumed, w.Found)
	case restore.DeepShadows:
		return "--positive keeps it from that"
	case restore.NoiseUnresolved:
		return "leave out the brightest pixels with --saturation"
	case restore.BrightStar:
		return "near it the picture may ring, and the run may be slow to settle, so use --prior adaptive, or leave it out with --mask"
	case restore.PixelsMisfit:
		return "use --drop-outliers for hot or dead pixels and --saturation for clipped or very bright ones, and check the boundary"
	case restore.SourceOnGlow:
		return "give the glow as --background, or widen them"
	case restore.QuickHasNoDraws:
		return "deblur resume samples for those"
	case restore.BetweenPixels:
		return "add --sharpen-psf"
	}
	return ""
}

func (j *Spec) moreNoise(w restore.Warning) string {
	ratio := w.Found / w.Assumed
	switch source, _ := j.Map(folder.SigmaMap); {
	case j.Noise == restore.Poisson:
		return fmt.Sprintf("give --gain %.3g, and %.2g times any read noise", j.Gain*ratio*ratio, ratio)
	case source.File != "":
		return fmt.Sprintf("multiply the map of %s by %.2g", source.Flag(), math.Pow(ratio, errorPowers[source.Flag()]))
	}
	return fmt.Sprintf("give --sigma %.3g", w.Found)
}

// errorPowers says which power of σ each form of a map holds.
var errorPowers = map[folder.MapName]float64{folder.SigmaMap: 1, folder.VarianceMap: 2, folder.InverseVarianceMap: -2}

// otherErrors names the flag under which a map would give the noise that was found.
func (j *Spec) otherErrors(w restore.Warning) string {
	const near = 1.6
	source, _ := j.Map(folder.SigmaMap)
	value := math.Pow(w.Assumed, errorPowers[source.Flag()])
	for _, flag := range slices.Sorted(maps.Keys(errorPowers)) {
		if ratio := math.Pow(value, 1/errorPowers[flag]) / w.Found; ratio < near && ratio > 1/near {
			return fmt.Sprintf("it would fit as --%s", flag)
		}
	}
	return "give it as --sigma, --variance or --inverse-variance, whichever it is, and in the picture's units"
}

// Explain adds to an error of the library the cure in terms of the command's flags, or the file at fault.
func (j *Spec) Explain(err error) error {
	if bad, ok := errors.AsType[*forward.MapError](err); ok {
		if source, _ := j.Map(folder.MapName(bad.Name)); source.File != "" {
			return fmt.Errorf("%s: %w", source.File, err)
		}
	}
	for _, c := range []struct {
		fault error
		cure  string
	}{
		{langevin.ErrDiverged, "lower --step, or leave it out"},
		{sensor.ErrNoRange, "give --gain and --offset numbers, from the camera's data, a dark frame or a run on another of its pictures"},
		{sensor.ErrEvenNoise, "use --positive in place of --noise poisson and the camera's flags"},
		{sensor.ErrNotLinear, "use the camera's raw picture, or give --gain and --offset numbers"},
		{sensor.ErrGain, "use --gain auto"},
		{sensor.ErrOffset, "use --offset auto"},
		{sensor.ErrDarkerThan, "lower --read-noise or --background, or leave them out"},
	} {
		if errors.Is(err, c.fault) {
			return fmt.Errorf("%w: %s", err, c.cure)
		}
	}
	return err
}
