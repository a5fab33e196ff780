package folder

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

// Fitted is what a folder's JSON says of a restore.Fit.
type Fitted struct {
	restore.Model
	restore.Findings
	// Planes is zero unless the picture is a volume.
	Planes int   `json:"planes,omitzero"`
	Maps   []Map `json:"maps,omitzero"`
}

// A setting is a number of the model, by its name.
type setting struct {
	Name   MapName
	Number float64
}

func (m *Fitted) weights() []setting {
	return []setting{{AlphaMap, m.Alpha}, {BetaMap, m.Beta}, {L1Map, m.L1}}
}

// Upsampled returns the results' shape.
func (m *Fitted) Upsampled(observed imageio.Shape) imageio.Shape {
	return picture.FinerShape(observed, m.Bin())
}

// Bin returns the side of an observation's cell.
func (m *Fitted) Bin() int { return max(1, m.Upsample) }

// Encoded reports whether the input has a gamma.
func (m Fitted) Encoded() bool { return m.Gamma.SRGB || m.Gamma.Power > 1 }

// Describe lists the settings that the model has, such as "sigma 2 (estimated), alpha from a.npy".
func (m Fitted) Describe() string {
	var parts []string
	if m.Noise == restore.Poisson {
		parts = append(parts, "photon noise")
	} else if m.Positive {
		parts = append(parts, "positive pixels")
	}
	if m.Gamma.SRGB {
		parts = append(parts, "gamma srgb")
	} else if m.Encoded() {
		parts = append(parts, fmt.Sprint("gamma ", m.Gamma.Power))
	}
	estimated := map[MapName]bool{
		SigmaMap: m.SigmaEstimated, AlphaMap: m.AlphaEstimated,
		"gain": m.GainEstimated, "offset": m.OffsetEstimated, ReadNoiseMap: m.ReadNoiseEstimated,
	}
	noise := []setting{{SigmaMap, cmp.Or(m.Sigma, m.StoredSigma)}, {"gain", m.Gain}, {ReadNoiseMap, m.ReadNoise}}
	for _, s := range slices.Concat(noise, m.weights(), []setting{{ExposureMap, 0}, {BackgroundMap, m.Background}, {"offset", m.Offset}}) {
		switch source, mapped := m.Map(s.Name); {
		case m.Prior == restore.Adaptive && s.Name.OfPrior():
			if s.Name == AlphaMap {
				parts = append(parts, "the adaptive prior")
			}
		case mapped && source.File != "":
			parts = append(parts, fmt.Sprintf("%s from %s", source.Flag(), source.File))
		case estimated[s.Name]:
			parts = append(parts, fmt.Sprintf("%s %g (estimated)", s.Name, s.Number))
		case s.Number != 0:
			parts = append(parts, fmt.Sprintf("%s %g", s.Name, s.Number))
		}
	}
	if m.Bin() > 1 {
		parts = append(parts, fmt.Sprintf("upsampled %d times", m.Upsample))
	}
	if m.Planes > 0 {
		parts = append(parts, fmt.Sprintf("%d planes at aspect %g", m.Planes, m.Aspect))
	}
	return strings.Join(parts, ", ")
}

// WeightFlags returns the flags that give another run the same noise and prior as the one in dir.
func (m *Fitted) WeightFlags(dir string) string {
	if m.Prior == restore.Adaptive || m.StoredSigma > 0 {
		return "--weights " + dir
	}
	var flags []string
	for _, s := range append([]setting{{SigmaMap, m.Sigma}}, m.weights()...) {
		if source, mapped := m.Map(s.Name); mapped {
			flags = append(flags, fmt.Sprintf("--%s %s", source.Flag(), source.File))
		} else if s.Number != 0 {
			flags = append(flags, fmt.Sprintf("--%s %g", s.Name, s.Number))
		}
	}
	if m.Outliers > 0 { // a given σ would keep them
		flags = append(flags, "--drop-outliers")
	}
	return strings.Join(flags, " ")
}

// Advice says what a reader should know of the estimates, or is empty.
func (m Fitted) Advice() string {
	if _, mapped := m.Map(ReadNoiseMap); m.OffsetEstimated && m.ReadNoise == 0 && !mapped {
		return strings.TrimSpace("The estimated offset stands in for any read noise r, which leaves the results higher by r²/gain: " +
			"--read-noise takes that off. " + m.priorAdvice())
	}
	return m.priorAdvice()
}

func (m Fitted) priorAdvice() string {
	switch {
	case m.Prior == restore.Adaptive:
		return "The prior's weights were estimated from this picture and then fixed, so the data were used twice: " +
			"the intervals leave out the weights' own uncertainty."
	case m.AlphaEstimated && m.Positive:
		return "With one weight, the wall at zero makes dark parts too bright. --prior adaptive does so far less."
	case m.AlphaEstimated:
		return "One weight serves the whole picture. --prior adaptive usually gives a sharper one, with truer intervals."
	}
	return ""
}
