// Package problem is what lies behind package imaging: a problem's checks, its energy, and the estimates
// of its noise and weights. Package restore calls it too, for what imaging does not export.
package problem

import (
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/pixel/forward"
)

// Fields are imaging.Problem's, and are documented there. The parameters stand for the types that it names.
type Fields[N, C ~int, M ~Maps] = struct {
	Observed           mat.Matrix
	Planes             int
	Aspect             float64
	PSF                *blur.PSF
	Boundary           blur.Boundary
	Sigma, Alpha       float64
	Noise              N
	Gain, ReadNoise    float64
	Positive           bool
	Beta, L1           float64
	Offset, Background float64
	Maps               M
	Upsample           int
	ExactPSF           bool
	Controls           C
}

// Maps can be assigned to and from imaging.Maps.
type Maps = struct{ Sigma, ReadNoise, Background, Exposure, Alpha, Beta, L1, EdgeDown, EdgeAcross mat.Matrix }

// The values of imaging.Noise and of imaging.Controls.
const (
	gaussian, poisson             = 0, 1
	withControls, withoutControls = 1, 2
)

// A Problem is an observation and what is known of how it was made.
type Problem struct {
	Fields[int, int, Maps]
	// Screened means that what Outliers found has been made missing, so that no estimate need look again.
	Screened bool
	// Rim limits that of a free boundary.
	Rim forward.Rim
	// Start, if set, is that of a first picture of this posterior.
	Start *mat.Dense
	// noiseOnly means that an estimate need not find α, nor raise σ above the noise that the picture shows.
	noiseOnly bool
}

// Of converts an imaging.Problem. It stops compiling if that gains a field which this package lacks.
func Of[P ~Fields[N, C, M], N, C ~int, M ~Maps](public P) *Problem {
	p := Fields[N, C, M](public)
	return &Problem{Fields: Fields[int, int, Maps]{
		p.Observed, p.Planes, p.Aspect, p.PSF, p.Boundary, p.Sigma, p.Alpha, int(p.Noise), p.Gain, p.ReadNoise,
		p.Positive, p.Beta, p.L1, p.Offset, p.Background, Maps(p.Maps), p.Upsample, p.ExactPSF, int(p.Controls),
	}}
}

// Colours converts an imaging.Problem for each colour of a picture.
func Colours[P ~Fields[N, C, M], N, C ~int, M ~Maps](public []P) (colours []Problem) {
	for _, p := range public {
		colours = append(colours, *Of(p))
	}
	return colours
}
