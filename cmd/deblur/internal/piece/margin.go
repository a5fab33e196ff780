package piece

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/numeric/box"
)

// A Surrogate is a stationary Gaussian that stands for a posterior, with each norm replaced by a square of its usual curvature.
type Surrogate struct {
	// PSF holds weights of some Size, by planes and rows.
	PSF  []float64
	Size box.Point
	// Sigma is the noise for one pixel, and the rest are as in imaging.Problem. Aspect is zero unless the picture is a volume.
	Sigma, Alpha, Beta, L1, Aspect float64
}

// tolerance is the error that a margin may leave, in posterior standard deviations.
const tolerance = 0.02

const planesAxis = 2

func (s Surrogate) has(axis int) bool { return axis != planesAxis || s.Aspect > 0 }

// Margin returns how far a pixel must be from a cut to be unaffected by it: the PSF's reach, and the posterior's correlation length.
func (s Surrogate) Margin() box.Point {
	// A flat part is tied to its neighbours through the prior. Among edges the prior is weaker, and the blur rings for longer.
	const amongEdges = 0.5
	weak := s
	weak.Alpha, weak.Beta, weak.L1 = amongEdges*s.Alpha, amongEdges*s.Beta, amongEdges*s.L1
	var margin [3]int
	for axis := range margin {
		if s.has(axis) {
			margin[axis] = s.reach(axis) + max(s.correlationLength(axis), weak.correlationLength(axis))
		}
	}
	return point(margin)
}

// reach leaves out a hundredth of the light.
func (s Surrogate) reach(axis int) int {
	centre := along(s.Size)[axis] / 2
	light := make([]float64, centre+1) // by distance
	for k, weight := range s.PSF {
		offset := along(s.Size.Place(k))[axis] - centre
		light[max(offset, -offset)] += math.Abs(weight)
	}
	far := centre
	for lost := light[far]; far > 0 && lost < floats.Sum(light)/100; lost += light[far] {
		far--
	}
	return far
}

// A band is a frequency, and the share of the spectrum that it stands for.
type band struct{ frequency, share float64 }

// bands cover an axis's spectrum, most finely at the low frequencies, which reach the furthest.
func (s Surrogate) bands(axis int) (bands []band) {
	if !s.has(axis) {
		return []band{{0, 1}}
	}
	for top := 1.0; top > 1e-3; {
		width := min(top/3, 1.0/16)
		bands = append(bands, band{math.Pi * (top - width/2), width}, band{-math.Pi * (top - width/2), width})
		top -= width
	}
	return bands
}

// slope returns the squared gain of a difference.
func (s Surrogate) slope(axis int, frequency float64) float64 {
	gain := 2 - 2*math.Cos(frequency)
	if axis == planesAxis && s.Aspect > 0 {
		return gain / (s.Aspect * s.Aspect)
	}
	return gain
}

// project transforms an array along one axis, at one frequency.
func project(values []complex128, size box.Point, axis int, frequency float64) (_ []complex128, flat box.Point) {
	lengths := along(size)
	phases := make([]complex128, lengths[axis])
	for k := range phases {
		phases[k] = cmplx.Rect(1, -frequency*float64(k))
	}
	lengths[axis] = 1
	flat = point(lengths)
	sums, k := make([]complex128, flat.Count()), 0
	for at := range box.Sized(size).Points {
		sums[flat.Index(at.Min(flat.Span()))] += values[k] * phases[along(at)[axis]]
		k++
	}
	return sums, flat
}

// correlationLength returns the distance beyond which a whole layer of pixels tells less than the tolerance about one.
// Each frequency across the axis is a chain of its own, in which a value at the distance d explains the variance |C(d)|²/C(0).
func (s Surrogate) correlationLength(axis int) int {
	const longest, period = 128, 512
	first, second := (axis+1)%3, (axis+2)%3
	psf, total := make([]complex128, len(s.PSF)), floats.Sum(s.PSF)
	for k, weight := range s.PSF {
		psf[k] = complex(weight/total/s.Sigma, 0)
	}
	var explained [longest]float64
	var slopes [period]float64
	for k := range slopes {
		slopes[k] = s.slope(axis, 2*math.Pi*float64(k)/period)
	}
	fft, chain := fourier.NewCmplxFFT(period), make([]complex128, period)
	for _, u := range s.bands(first) {
		if u.frequency < 0 { // the spectrum of real weights is symmetric
			continue
		}
		plane, size := project(psf, s.Size, first, u.frequency)
		for _, v := range s.bands(second) {
			line, _ := project(plane, size, second, v.frequency)
			clear(chain)
			for k, weight := range line {
				chain[k%period] += weight
			}
			across := s.slope(first, u.frequency) + s.slope(second, v.frequency)
			for k, response := range fft.Coefficients(chain, chain) {
				slope := across + slopes[k]
				chain[k] = complex(1/(squared(response)+s.L1*s.L1+slope*(s.Alpha*s.Alpha+slope*s.Beta*s.Beta)), 0)
			}
			for d, covariance := range fft.Sequence(chain, chain)[:longest] {
				explained[d] += u.share * v.share * squared(covariance) / real(chain[0])
			}
		}
	}
	length := longest
	for length > 1 && explained[length-1] < tolerance*tolerance*explained[0] {
		length--
	}
	return length
}

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
