package weights

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/estimate/sensor"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/spectral"
)

// A wrong PSF shows in the observations' spectrum: there is power at the
// frequencies that the PSF is said to remove, and more of it at lower ones, where
// the picture has more. So the periodogram is fitted, by Whittle's likelihood, with
//
//	(|H|² + ε²‖h‖²)·S + σ²
//
// where ε is the relative size of independent errors in the PSF's weights. The
// picture's own spectrum S is a power law with a free level in each of some sectors.
const (
	spectrumSide    = 384 // at most
	lowestFrequency = 0.04
	ringRatio       = 1.5
	rings, spokes   = 8, 8
	// leastEvidence is the gain in log likelihood, per frequency, that counts as an
	// error. Exact PSFs gain under 0.0003, and measured camera shake over 0.01.
	leastEvidence = 0.002
)

var candidateErrors = []float64{0, 0.05, 0.1, 0.2, 0.28, 0.4}

// A frequency is one point of the periodogram.
type frequency struct {
	power, gain, law float64
	sector           int
}

// A spectrumFit is in the field's units.
type spectrumFit struct {
	relative float64 // ε
	noise    float64 // σ²
	excess   float64 // the variance that ε adds to an observation
	cost     float64 // minus the log likelihood
	window   box.Box // the part of the frame that it is of
}

// fitSpectrum returns the best fit to x, with a relative error of zero unless the
// evidence is clear, as it is not in a small frame. A volume is not tested. The weights need only be rough.
func fitSpectrum(ctx context.Context, env engine.Env, f tvField, x []float32, w Weights) (spectrumFit, error) {
	size := box.Pt(fastBelow(min(f.Frame.Dx(), spectrumSide)), fastBelow(min(f.Frame.Dy(), spectrumSide)), 1)
	psf := f.Kernel.Size
	if f.Volume() || size.Y < max(64, 3*psf.Y) || size.X < max(64, 3*psf.X) || 4*f.SeenCount < 3*f.Framed() {
		return spectrumFit{}, nil
	}
	x, seen, err := inpaint(ctx, env, f, x, w, middle(f.Frame, size))
	if err != nil || seen < 0.5 {
		return spectrumFit{}, err
	}
	frequencies, norm := periodogram(f, x, size), floats.Norm(f.Kernel.Weights, 2)
	fits := make([]spectrumFit, len(candidateErrors))
	err = f.Scheduler.Run(ctx, len(fits), func(_, k int) error {
		fits[k] = fitLevels(frequencies, candidateErrors[k], norm)
		return nil
	})
	best := fits[0]
	for _, fit := range fits {
		if fit.cost < best.cost && fits[0].cost-fit.cost > max(30, leastEvidence*float64(len(frequencies))) {
			best = fit
		}
	}
	best.noise, best.excess = best.noise/seen, best.excess/seen // what was inpainted has neither
	best.window = middle(f.Frame, size)
	return best, err
}

// inpaint returns the observations with the gaps in r filled by the blur of a restoration, since any other filling
// has frequencies that the PSF removes, and would pass for an error in it. It also returns the share of r that is observed.
func inpaint(
	ctx context.Context, env engine.Env, f tvField, y []float32, w Weights, r box.Box,
) (_ []float32, seen float64, _ error) {
	gaps := slices.DeleteFunc(slices.Collect(r.Points), func(p box.Point) bool { return f.Seen[f.Index(p)] != 0 })
	if len(gaps) == 0 {
		return y, 1, nil
	}
	x, filled := slices.Clone(y), slices.Clone(y)
	if err := f.surrogate(w).Descend(ctx, env, f.Weighted, x); err != nil {
		return nil, 0, err
	}
	for _, p := range gaps {
		blurred := 0.0
		for tap, weight := range f.Kernel.Weights {
			source := p.Sub(f.Kernel.Anchor).Add(f.Kernel.Size.Place(tap)).Mod(f.Size())
			blurred += weight * float64(x[f.Index(source)])
		}
		filled[f.Index(p)] = float32(blurred)
	}
	return filled, 1 - float64(len(gaps))/float64(r.Dx()*r.Dy()), nil
}

func fastBelow(n int) int {
	for spectral.FastLength(n) != n {
		n--
	}
	return n
}

// middle returns a box of the given size in the middle of r.
func middle(r box.Box, size box.Point) box.Box {
	return box.At(r.Min().Add(box.Pt((r.Dx()-size.X)/2, (r.Dy()-size.Y)/2, 0)), size)
}

// hann is a window over n pixels, whose squares sum to 1.
func hann(i, n int) float64 {
	return (1 - math.Cos(2*math.Pi*(float64(i)+0.5)/float64(n))) / math.Sqrt(1.5*float64(n))
}

// periodogram takes the middle of the frame, through a Hann window.
func periodogram(f tvField, x []float32, size box.Point) (frequencies []frequency) {
	crop, across, down := middle(f.Frame, size), fourier.NewCmplxFFT(size.X), fourier.NewCmplxFFT(size.Y)
	rows := make([][]complex128, size.Y)
	for i := range rows {
		for j, value := range f.Run(x, crop.Min().Add(box.Point{Y: i}), size.X) {
			rows[i] = append(rows[i], complex(float64(value)*hann(i, size.Y)*hann(j, size.X), 0))
		}
		across.Coefficients(rows[i], rows[i])
	}
	gains, column := windowedGains(f, size), make([]complex128, size.Y)
	for l := range size.X {
		for i := range column {
			column[i] = rows[i][l]
		}
		for k, c := range down.Coefficients(column, column)[:size.Y/2] {
			fy, fx := float64(k)/float64(size.Y), math.Remainder(float64(l)/float64(size.X), 1)
			if r := math.Hypot(fx, fy); r > lowestFrequency {
				ring := int(math.Log(r/lowestFrequency) / math.Log(ringRatio))
				spoke := int(math.Atan2(fy, fx)/math.Pi*spokes+0.5) % spokes
				frequencies = append(frequencies, frequency{
					power: real(c * cmplx.Conj(c)), gain: gains(k, l), law: sensor.PowerLaw(r), sector: ring*spokes + spoke,
				})
			}
		}
	}
	return frequencies
}

// windowedGains returns |H|², blurred as the window blurs the spectrum.
func windowedGains(f tvField, size box.Point) func(k, l int) float64 {
	response, powers := spectral.Response(f.Kernel.Weights, f.Kernel.Size, size), make([]float64, (size.Y/2+1)*size.X)
	for at := range powers {
		h := response(size.Place(at))
		powers[at] = real(h * cmplx.Conj(h))
	}
	return func(k, l int) (sum float64) {
		for a, down := range [3]float64{1, 4, 1} {
			for b, across := range [3]float64{1, 4, 1} {
				row, col := k+a-1, l+b-1
				if row < 0 {
					row, col = -row, -col
				}
				sum += down * across / 36 * powers[row*size.X+(col+size.X)%size.X]
			}
		}
		return sum
	}
}

// fitLevels finds the sectors' levels and the noise by multiplicative steps, which keep them positive.
func fitLevels(frequencies []frequency, relative, norm float64) spectrumFit {
	const noise = rings * spokes // its index among the levels
	floor := relative * relative * norm * norm
	var levels, above, below [noise + 1]float64
	for _, q := range frequencies {
		above[q.sector], below[q.sector] = above[q.sector]+q.power, below[q.sector]+(q.gain+floor)*q.law
		if q.sector >= (rings-2)*spokes {
			above[noise], below[noise] = above[noise]+q.power, below[noise]+2
		}
	}
	for turn := 0; ; turn++ {
		for s := range levels {
			if turn == 0 {
				levels[s] = 1
			}
			levels[s] *= above[s] / max(below[s], math.SmallestNonzeroFloat64)
			above[s], below[s] = 0, 0
		}
		if turn == 20 {
			break
		}
		for _, q := range frequencies {
			shape := (q.gain + floor) * q.law
			inverse := 1 / (levels[q.sector]*shape + levels[noise])
			surprise := q.power * inverse * inverse
			above[q.sector], below[q.sector] = above[q.sector]+shape*surprise, below[q.sector]+shape*inverse
			above[noise], below[noise] = above[noise]+surprise, below[noise]+inverse
		}
	}
	fit := spectrumFit{relative: relative, noise: levels[noise]}
	for _, q := range frequencies {
		picture := levels[q.sector] * q.law
		expected := (q.gain+floor)*picture + fit.noise
		fit.cost += math.Log(expected) + q.power/expected
		fit.excess += floor * picture / float64(len(frequencies))
	}
	return fit
}
