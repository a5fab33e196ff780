package precondition

import (
	"cmp"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"example.com/carom/blur"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/spectral"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/pixel/grid"
)

// Typical numbers stand for a posterior. Sigma is the noise for one pixel, and the
// rest are as in imaging.Problem. Aspect is zero unless the picture is a volume.
type Typical struct {
	PSF                            *blur.PSF
	Sigma, Alpha, Beta, L1, Aspect float64
}

// marginError is what a margin may leave, in posterior standard deviations.
const marginError = 0.02

// Margin returns how far a pixel must be from a cut to be unaffected by it: the PSF's reach, and the surrogate's correlation length.
func (t Typical) Margin() (margin box.Point) {
	// A flat part is tied to its neighbours through the prior. Among edges the prior is weaker, and the blur rings for longer.
	const amongEdges = 0.5
	// The torus is long enough for no correlation to come round it. Across that, some of the frequencies serve.
	const long, wide = 512, 48
	kernel, torus, axes := forward.NewConvolution(new(grid.Grid), t.PSF, 1).Typical(), box.Pt(wide, wide, 1), []box.Point{{X: 1}, {Y: 1}}
	if t.Aspect > 0 {
		torus.Z, axes = wide, append(axes, box.Point{Z: 1})
	}
	for _, axis := range axes {
		g, length := newSpectrum(torus.Max(axis.Mul(long)), cmp.Or(t.Aspect, 1)), 0
		g.addPower(spectral.Response(kernel.Weights, kernel.Size, g.torus), 1)
		for _, share := range []float64{1, amongEdges * amongEdges} {
			g.precision, g.curvatures = 1/(t.Sigma*t.Sigma), byOrder{share * t.L1 * t.L1, share * t.Alpha * t.Alpha, share * t.Beta * t.Beta}
			length = max(length, g.correlationLength(axis))
		}
		margin = margin.Add(axis.Mul(reach(kernel, axis) + length))
	}
	return margin
}

// along returns a point's coordinate on the axis of a unit step.
func along(p, axis box.Point) int { return p.X*axis.X + p.Y*axis.Y + p.Z*axis.Z }

// reach leaves out a hundredth of the light.
func reach(kernel conv.Stencil, axis box.Point) int {
	far := along(kernel.Size, axis) / 2
	light := make([]float64, far+1) // by distance
	for k, weight := range kernel.Weights {
		offset := along(kernel.Size.Place(k).Sub(kernel.Anchor), axis)
		light[max(offset, -offset)] += math.Abs(weight)
	}
	for lost := light[far]; far > 0 && lost < floats.Sum(light)/100; lost += light[far] {
		far--
	}
	return far
}

// correlationLength returns the distance beyond which a whole layer of pixels tells less than marginError about one.
// Each frequency across the axis is a chain of its own, in which a value at the distance d explains the variance |C(d)|²/C(0).
func (g *Surrogate) correlationLength(axis box.Point) int {
	period := along(g.torus, axis)
	fft, chain, explained := fourier.NewCmplxFFT(period), make([]complex128, period), make([]float64, period/4)
	lowest := box.Pt(-g.torus.X/2, -g.torus.Y/2, -g.torus.Z/2)
	for first := range box.At(lowest, g.torus.Sub(axis.Mul(period-1))).Points {
		for k := range chain {
			chain[k] = complex(g.covarianceAt(first.Add(axis.Mul(k))), 0)
		}
		for d, c := range fft.Sequence(chain, chain)[:len(explained)] {
			explained[d] += real(c*cmplx.Conj(c)) / real(chain[0])
		}
	}
	length := len(explained)
	for length > 1 && explained[length-1] < marginError*marginError*explained[0] {
		length--
	}
	return length
}
