package restore

import (
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/picture"
)

// A Model says how the sharp picture x gives the observations, and what is expected of x. Their mean is
//
//	exposure·(S(PSF * x) + Background) + Offset
//
// where S is the mean over an observation's cell of pixels. All numbers are in the picture's units, or the weights in
// their inverse, and serve every colour. Package imaging gives the posterior in full. The zero value is Gaussian noise and total variation, both estimated.
type Model struct {
	// Boundary says what lies outside the frame. The default assumes nothing.
	Boundary blur.Boundary `json:"boundary"`
	// Rim limits the unknown pixels that a free boundary adds round the frame. The default is that of an Earlier fit. Without
	// one, it is SuitableRim if the weights are to be estimated, and the whole rim if they are given. In a Fit, zero is the whole rim.
	Rim Rim `json:"rim,omitzero"`
	// Upsample, if it is above 1, is the side of a cell. The results are so many times finer in rows and columns.
	Upsample int `json:"upsample,omitzero"`
	// Aspect is the spacing of a volume's planes over that of the results' pixels. The default comes from the picture's Metadata, or is 1.
	Aspect float64 `json:"aspect,omitzero"`
	// Gamma, for a photograph, turns the stored values into light. The model and the results are of that, but for a given Sigma.
	Gamma Gamma `json:"gamma,omitzero"`
	// SharpenPSF narrows the PSF a little, to allow for stars or beads that lie between the pixels' centres.
	SharpenPSF bool `json:"sharpened_psf,omitzero"`
	// ExactPSF keeps an estimated Sigma from allowing for an error in the PSF.
	ExactPSF bool `json:"exact_psf"`

	Noise Noise `json:"noise_law,omitzero"`
	// Sigma is the standard deviation of Gaussian noise. It is estimated if it is zero and has no map.
	Sigma float64 `json:"sigma"`
	// Gain is the picture's units for one photon, 1 by default, and ReadNoise a standard deviation. They belong to Poisson noise.
	Gain      float64 `json:"gain,omitzero"`
	ReadNoise float64 `json:"read_noise,omitzero"`
	// Background is light, such as the sky. Offset is the camera's bias. The results hold neither.
	Background float64 `json:"background,omitzero"`
	Offset     float64 `json:"offset,omitzero"`

	// Positive keeps every pixel from zero up. Poisson noise implies it, and so does a Gamma.
	Positive bool `json:"positive,omitzero"`
	// Prior says how the weights are estimated if none is given. The default is Adaptive with positive pixels, and otherwise TV.
	Prior Prior `json:"prior"`
	// Alpha weighs the length of the gradient, Beta that of the second differences, and L1 the size of the pixels.
	// If any is given, as a number or a map, the others are zero.
	Alpha float64 `json:"alpha"`
	Beta  float64 `json:"beta,omitzero"`
	L1    float64 `json:"l1,omitzero"`
}

// Noise is the distribution of the observations.
type Noise string

// Poisson noise is that of counted photons.
const (
	Gaussian Noise = ""
	Poisson  Noise = "poisson"
)

// A Prior is where the weights come from.
type Prior string

const (
	// TV is total variation with one Alpha.
	TV Prior = "tv"
	// Adaptive is maps that follow the picture, as imaging.Adapt finds them. It usually gives a sharper mean and truer intervals.
	Adaptive Prior = "adaptive"
	// Given is any other weights.
	Given Prior = "given"
)

// Maps replace the numbers of the same names in a Model. A grey map serves every colour.
type Maps struct {
	// The errors of the observations are one of these three, in their shape. A value that is
	// not positive and finite marks a missing observation. A Fit has only Sigma.
	Sigma, Variance, InverseVariance *imageio.Image
	// Exposure is a flat field or an exposure map, in which such a value marks one too.
	Exposure *imageio.Image
	// These have the observations' shape as well.
	ReadNoise, Background *imageio.Image
	// The weights and the edges are in the results' shape, and are as in imaging.Maps.
	Alpha, Beta, L1, EdgeDown, EdgeAcross *imageio.Image
}

func (m *Maps) ofSensor() []**imageio.Image {
	return []**imageio.Image{&m.Exposure, &m.ReadNoise, &m.Background}
}

func (m *Maps) ofPrior() []**imageio.Image {
	return []**imageio.Image{&m.Alpha, &m.Beta, &m.L1, &m.EdgeDown, &m.EdgeAcross}
}

func (m *Maps) channel(c int) imaging.Maps {
	of := func(m *imageio.Image) mat.Matrix { return picture.Channel(m, c) }
	return imaging.Maps{
		Sigma: of(m.Sigma), Exposure: of(m.Exposure), ReadNoise: of(m.ReadNoise), Background: of(m.Background),
		Alpha: of(m.Alpha), Beta: of(m.Beta), L1: of(m.L1), EdgeDown: of(m.EdgeDown), EdgeAcross: of(m.EdgeAcross),
	}
}

// Findings say what of a Model was found from the observations.
type Findings struct {
	SigmaEstimated     bool `json:"sigma_estimated"`
	AlphaEstimated     bool `json:"alpha_estimated"`
	GainEstimated      bool `json:"gain_estimated,omitzero"`
	OffsetEstimated    bool `json:"offset_estimated,omitzero"`
	ReadNoiseEstimated bool `json:"read_noise_estimated,omitzero"`
	// PSFError is the relative error in the PSF's weights that the picture shows. NoiseAlone is what an estimated Sigma would be without it.
	PSFError   float64 `json:"psf_error,omitzero"`
	NoiseAlone float64 `json:"noise,omitzero"`
	// With a Gamma, Sigma is a map. StoredSigma is the noise of the stored values, and Allowance the light that an error in the PSF adds to it.
	StoredSigma float64 `json:"stored_sigma,omitzero"`
	Allowance   float64 `json:"allowance,omitzero"`
	// BelowBlack means that a Gamma's default of Positive was given up, as the shadows are deeper than that curve makes them.
	BelowBlack bool `json:"below_black,omitzero"`
	// Screened means that outliers were looked for. Outliers counts the pixels that were dropped, in any colour.
	Screened bool `json:"screened,omitzero"`
	Outliers int  `json:"outliers"`
}
