package sensor

import (
	"cmp"
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Resampling, demosaicing and compression all take the finest detail out of the noise. So the energies of the flattest
// patches' components are fitted, by Whittle's likelihood, with a blurred picture plus noise of the spectrum
//
//	σ²·g(ω₁)·g(ω₂)    where    g(ω) = (1 − depth·sin(ω/2)^(2·order))^power
//
// White noise has no depth.
type filter struct{ order, power float64 }

// filters are those of two taps, as in bilinear interpolation, of three taps, and much like Lanczos's.
var filters = []filter{{1, 1}, {1, 2}, {3, 2}}

// A Correlation describes noise that neighbouring pixels share. It is zero for white noise.
type Correlation struct {
	// Pixel is the standard deviation of one pixel. Sum is that of the white noise whose sums vary as much.
	Pixel, Sum float64
}

// FindCorrelation takes its arguments as Noise does. Under a mild blur, only a picture with blank parts shows any.
func FindCorrelation(observed, psf *mat.Dense) Correlation {
	const (
		fewest, byChance = 40, 10 // patches, and log likelihood
		// Noise leaves an unevenness of 1.3, or 1.6 with some texture, which by itself has 1.8 and more. The gains
		// in log likelihood are for each component: texture has made up to 0.046, and white noise up to 0.002.
		even, uneven, gainIfEven, gainIfUneven = 1.65, 3, 0.008, 0.06
		leastRatio                             = 1.2 // of Sum to Pixel: any less leaves 90% intervals holding 83%
	)
	y, size := pictureOf(observed), image.Pt(patchSide, patchSide)
	if min(y.frame.Dx(), y.frame.Dy()) < patchSide {
		return Correlation{}
	}
	patches := slices.DeleteFunc(noisyPatches(&y, size), func(p patch) bool { return len(p.values) < patchPixels || p.stuck || p.clipped })
	basis := newPatchBases(psf, size).of(math.MaxUint64)
	if len(patches) < fewest || basis == nil {
		return Correlation{}
	}
	step := patchStep(image.Rectangle{Max: y.frame.Max.Sub(size).Add(image.Pt(1, 1))})
	flat := basis.flattest(patches, step)
	energies, unevenness := meanOfUsual(flat)
	gain := gainIfEven
	if unevenness > even {
		gain = gainIfUneven
	}
	_, least := basis.fitNoise(energies, slices.Repeat([]float64{1}, len(energies)))
	least -= max(gain, byChance/(float64(len(flat)*len(energies))*unshared(step)))
	var best Correlation
	for _, f := range filters {
		for _, depth := range []float64{0.15, 0.3, 0.45, 0.6, 0.7, 0.8, 0.9, 1} {
			lags := f.autocovariance(depth)
			if variance, cost := basis.fitNoise(energies, basis.responses(lags)[:len(energies)]); cost < least {
				best, least = Correlation{Pixel: math.Sqrt(variance) * lags[0], Sum: math.Sqrt(variance)}, cost
			}
		}
	}
	if !(best.Sum > leastRatio*best.Pixel && unevenness < uneven) {
		return Correlation{}
	}
	return best
}

// flattest returns the square of each component but the two slopes, for a third of the patches
// of a lattice. Their neighbours say how flat they are, so choosing them adds no bias.
func (b *patchBasis) flattest(patches []patch, step int) (flat [][]float64) {
	const slopes = 2
	squares := map[image.Point][]float64{}
	for _, p := range patches {
		floats.AddConst(-floats.Sum(p.values)/patchPixels, p.values)
		for k := range len(b.variances) - slopes {
			squares[p.corner] = append(squares[p.corner], math.Pow(floats.Dot(b.components.RawRowView(k), p.values), 2))
		}
	}
	texture, apart := map[image.Point]float64{}, (patchSide+step-1)/step*step
	for _, p := range patches {
		around, n := 0.0, 0.0
		for _, way := range compass {
			if neighbour, ok := squares[p.corner.Add(way.Mul(apart))]; ok {
				around, n = around+floats.Sum(neighbour), n+1
			}
		}
		texture[p.corner] = cmp.Or(around, math.Inf(1)) / n
	}
	slices.SortStableFunc(patches, func(p, q patch) int { return cmp.Compare(texture[p.corner], texture[q.corner]) })
	for _, p := range patches[:len(patches)/3] {
		flat = append(flat, squares[p.corner])
	}
	return flat
}

// meanOfUsual leaves out the patches that hold a star. Unevenness is the ratio of the quartiles of the others' energies, once those are whitened.
func meanOfUsual(patches [][]float64) (mean []float64, unevenness float64) {
	const rounds, mostOverMedian = 4, 2
	mean, ratios := slices.Repeat([]float64{1}, len(patches[0])), make([]float64, len(patches[0]))
	whitened := func(p []float64) float64 { return floats.Sum(floats.DivTo(ratios, p, mean)) }
	for range rounds {
		most := mostOverMedian * sampleBy(patches, whitened).quantile(0.5)
		patches = slices.DeleteFunc(slices.Clone(patches), func(p []float64) bool { return whitened(p) > most })
		clear(mean)
		for _, p := range patches {
			floats.AddScaled(mean, 1/float64(len(patches)), p)
		}
	}
	energies := sampleBy(patches, whitened)
	return mean, energies.quantile(0.75) / energies.quantile(0.25)
}

// autocovariance returns that of the spectrum g, by lag.
func (f filter) autocovariance(depth float64) (lags [patchSide]float64) {
	const steps = 32
	for step := range steps {
		omega := math.Pi * (float64(step) + 0.5) / steps
		for lag := range lags {
			lags[lag] += math.Pow(1-depth*math.Pow(math.Sin(omega/2), 2*f.order), f.power) * math.Cos(omega*float64(lag)) / steps
		}
	}
	return lags
}

// responses returns each component's variance, in noise that has some autocovariance along both axes.
func (b *patchBasis) responses(lags [patchSide]float64) (variances []float64) {
	line := mat.NewDense(patchSide, patchSide, nil)
	line.Apply(func(i, j int, _ float64) float64 { return lags[max(i-j, j-i)] }, line)
	var spread mat.Dense
	for k := range b.variances {
		component := b.components.RawRowView(k)
		spread.Product(line, mat.NewDense(patchSide, patchSide, component), line)
		variances = append(variances, floats.Dot(spread.RawMatrix().Data, component))
	}
	return variances
}

// fitNoise returns the level of noise with some responses, and minus the log likelihood for each component.
// The picture's spectrum may be flatter or steeper than usual, as it also seems to be if the PSF is a little wrong.
func (b *patchBasis) fitNoise(energies, responses []float64) (variance, cost float64) {
	const steps = 60
	cost, shape := math.Inf(1), make([]float64, len(energies))
	for _, slope := range []float64{0.7, 1, 1.4} {
		for k := range shape {
			shape[k] = math.Pow(max(1e-12, b.variances[k]/b.variances[len(shape)]), slope)
		}
		picture, noise, own := floats.Sum(energies)/floats.Sum(shape)/2, floats.Sum(energies)/floats.Sum(responses)/2, 0.0
		for range steps { // multiplicative, so both stay positive
			var seen, expected [2]float64
			own = 0
			for k, energy := range energies {
				total := picture*shape[k] + noise*responses[k]
				for part, share := range [2]float64{shape[k] / total, responses[k] / total} {
					seen[part], expected[part] = seen[part]+share*energy/total, expected[part]+share
				}
				own += (math.Log(total) + energy/total) / 2 / float64(len(energies))
			}
			picture, noise = picture*seen[0]/expected[0], noise*seen[1]/expected[1]
		}
		if own < cost {
			variance, cost = noise, own
		}
	}
	return variance, cost
}
