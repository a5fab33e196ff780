package folder

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Numbers are those of the model that hold for the whole picture. One that has a map is zero.
type Numbers struct {
	Sigma      float64 `json:"sigma"`
	Alpha      float64 `json:"alpha"`
	Beta       float64 `json:"beta,omitzero"`
	L1         float64 `json:"l1,omitzero"`
	Background float64 `json:"background,omitzero"`
	Offset     float64 `json:"offset,omitzero"`
	Gain       float64 `json:"gain,omitzero"`
	ReadNoise  float64 `json:"read_noise,omitzero"`
}

// A Model is the noise, the sensor and the prior, and what of them was found from the observations.
type Model struct {
	Numbers
	Law      Law   `json:"noise_law,omitzero"`
	Positive bool  `json:"positive,omitzero"`
	Prior    Prior `json:"prior"`
	Maps     []Map `json:"maps,omitzero"`
	Upsample int   `json:"upsample,omitzero"`
	// Planes and Aspect are as in imaging.Problem. Both are zero unless the picture is a volume.
	Planes int     `json:"planes,omitzero"`
	Aspect float64 `json:"aspect,omitzero"`
	// With a Gamma, the model is of the light. StoredSigma is then the noise of the stored values, if that is one number.
	Gamma       Gamma   `json:"gamma,omitzero"`
	StoredSigma float64 `json:"stored_sigma,omitzero"`

	SigmaEstimated bool `json:"sigma_estimated"`
	AlphaEstimated bool `json:"alpha_estimated"`
	// The read noise is estimated only with the gain, beside a known offset.
	GainEstimated      bool `json:"gain_estimated,omitzero"`
	OffsetEstimated    bool `json:"offset_estimated,omitzero"`
	ReadNoiseEstimated bool `json:"read_noise_estimated,omitzero"`
	// Noise and PSFError are as in imaging.Fit, if σ was estimated.
	Noise    float64 `json:"noise,omitzero"`
	PSFError float64 `json:"psf_error,omitzero"`
	// Outliers counts the pixels that were made missing, in any channel, as no picture could have given them.
	Outliers int `json:"outliers"`
}

// A Law is that of the noise. It is Gaussian unless it is Poisson.
type Law string

// Poisson is the law of counted photons.
const Poisson Law = "poisson"

// A Prior is where the weights come from.
type Prior string

// The priors.
const (
	TV       Prior = "tv"       // one α, estimated or given
	Adaptive Prior = "adaptive" // maps that were estimated
	Given    Prior = "given"    // any other weights
)

// A Map is a number of the model that varies over the picture.
type Map struct {
	Name MapName `json:"name"`
	// File is where it came from, unless it was estimated.
	File string `json:"file,omitzero"`
}

// A MapName is also that of the flag that gives the number, if there is one.
type MapName string

// The maps.
const (
	SigmaMap      MapName = "sigma"
	ReadNoiseMap  MapName = "read-noise"
	BackgroundMap MapName = "background"
	AlphaMap      MapName = "alpha"
	BetaMap       MapName = "beta"
	L1Map         MapName = "l1"
	EdgeDownMap   MapName = "edge_down"
	EdgeAcrossMap MapName = "edge_across"
)

// PriorMaps are in the results' shape, and the others in the observations'.
var PriorMaps = []MapName{AlphaMap, BetaMap, L1Map, EdgeDownMap, EdgeAcrossMap}

// OfPrior reports whether the map is one of PriorMaps.
func (n MapName) OfPrior() bool { return slices.Contains(PriorMaps, n) }

// A Setting is one of the Numbers, by its name.
type Setting struct {
	Name   MapName
	Number float64
}

// Weights returns the prior's numbers.
func (n Numbers) Weights() []Setting {
	return []Setting{{AlphaMap, n.Alpha}, {BetaMap, n.Beta}, {L1Map, n.L1}}
}

// Bin returns the side of an observation's cell.
func (m *Model) Bin() int { return max(1, m.Upsample) }

// Map returns the map of that name, if there is one.
func (m *Model) Map(name MapName) (Map, bool) {
	if k := slices.IndexFunc(m.Maps, func(m Map) bool { return m.Name == name }); k >= 0 {
		return m.Maps[k], true
	}
	return Map{}, false
}

// SigmaPending reports whether σ is yet to be estimated.
func (m *Model) SigmaPending() bool {
	_, mapped := m.Map(SigmaMap)
	return m.Sigma == 0 && !mapped && m.Law != Poisson
}

// PriorPending reports whether the prior's weights are yet to be estimated.
func (m *Model) PriorPending() bool {
	return !slices.ContainsFunc(m.Weights(), func(s Setting) bool { return s.Number != 0 }) &&
		!slices.ContainsFunc(m.Maps, func(m Map) bool { return m.Name.OfPrior() })
}

// Describe lists the settings that the model has, such as "sigma 2 (estimated), alpha from a.npy".
func (m Model) Describe() string {
	var parts []string
	if m.Law == Poisson {
		parts = append(parts, "photon noise")
	} else if m.Positive {
		parts = append(parts, "positive pixels")
	}
	if m.Gamma.Bends() {
		parts = append(parts, "gamma "+m.Gamma.curve())
	}
	estimated := map[MapName]bool{
		SigmaMap: m.SigmaEstimated, AlphaMap: m.AlphaEstimated,
		"gain": m.GainEstimated, "offset": m.OffsetEstimated, ReadNoiseMap: m.ReadNoiseEstimated,
	}
	noise := []Setting{{SigmaMap, cmp.Or(m.Sigma, m.StoredSigma)}, {"gain", m.Gain}, {ReadNoiseMap, m.ReadNoise}}
	for _, s := range slices.Concat(noise, m.Weights(), []Setting{{BackgroundMap, m.Background}, {"offset", m.Offset}}) {
		switch source, mapped := m.Map(s.Name); {
		case m.Prior == Adaptive && s.Name.OfPrior():
			if s.Name == AlphaMap {
				parts = append(parts, "the adaptive prior")
			}
		case mapped && source.File != "":
			parts = append(parts, fmt.Sprintf("%s from %s", s.Name, source.File))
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
func (m *Model) WeightFlags(dir string) string {
	if m.Prior == Adaptive || m.StoredSigma > 0 {
		return "--weights " + dir
	}
	var flags []string
	for _, s := range append([]Setting{{SigmaMap, m.Sigma}}, m.Weights()...) {
		if source, mapped := m.Map(s.Name); mapped {
			flags = append(flags, fmt.Sprintf("--%s %s", s.Name, source.File))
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
func (m Model) Advice() string {
	if _, mapped := m.Map(ReadNoiseMap); m.OffsetEstimated && m.ReadNoise == 0 && !mapped {
		return strings.TrimSpace("The estimated offset stands in for any read noise r, which leaves the results higher by r²/gain: " +
			"--read-noise takes that off. " + m.priorAdvice())
	}
	return m.priorAdvice()
}

func (m Model) priorAdvice() string {
	switch {
	case m.Prior == Adaptive:
		return "The prior's weights were estimated from this picture and then fixed, so the data were used twice: " +
			"the intervals leave out the weights' own uncertainty."
	case m.AlphaEstimated && m.Positive:
		return "With one weight, the wall at zero makes dark parts too bright. --prior adaptive does so far less."
	case m.AlphaEstimated:
		return "One weight serves the whole picture. --prior adaptive usually gives a sharper one, with truer intervals."
	}
	return ""
}
