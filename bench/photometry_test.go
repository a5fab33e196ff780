package bench

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
)

// A field is an exposure of point sources.
type field struct {
	imaging.Problem
	sources []source
}

// A source has a place in pixels, and the true flux of an aperture there.
type source struct{ plane, row, col, flux float64 }

// BenchmarkStars measures 49 stars in each of two fields, in apertures of radius 4.
func BenchmarkStars(b *testing.B) {
	study(b)
	const noise = 75 // of a faint star's flux, under a matched filter
	for _, c := range []struct {
		name string
		starField
	}{
		{"centred", starField{least: 1e3, most: 1e5, centred: true}},
		{"anywhere", starField{least: 1e3, most: 1e5}},
		{"sharpened", starField{least: 1e3, most: 1e5, sharpened: true}},
		{"sharpened-bright", starField{least: 1e5, most: 1e6, sharpened: true}},
		{"7-sigma", starField{least: 7 * noise, most: 7 * noise}},
		{"5-sigma", starField{least: 5 * noise, most: 5 * noise}},
	} {
		b.Run(c.name, func(b *testing.B) { photometry(b, 4, c.expose(1), c.expose(2)) })
	}
}

// A starField is seen through moffat:3,4.765, on a sky of 200 photons.
type starField struct {
	least, most float64 // photons in a star
	centred     bool    // each on its pixel, as no real star is
	sharpened   bool    // as by deblur's --sharpen-psf
}

func (s starField) expose(seed uint64) (f field) {
	const fine, cells, cell, beta = 5, 7, 14, 4.765
	rng, sky := rand.New(rand.NewPCG(seed, 1)), mat.NewDense(fine*cell*(cells+1), fine*cell*(cells+1), nil)
	for k := range cells * cells {
		i, j := fine*cell*(1+k/cells)+rng.IntN(fine), fine*cell*(1+k%cells)+rng.IntN(fine)
		if s.centred {
			i, j = i-i%fine+fine/2, j-j%fine+fine/2
		}
		flux := s.least * math.Pow(s.most/s.least, rng.Float64())
		sky.Set(i, j, flux*fine*fine)
		f.sources = append(f.sources, source{row: float64(i-fine/2) / fine, col: float64(j-fine/2) / fine, flux: flux})
	}
	seen := testkit.Must(testkit.Must(blur.Moffat(3*fine, beta, 0)).Apply(sky, blur.Periodic))
	f.Problem = imaging.Problem{
		Observed:   count(testkit.Must(blur.Bin(seen, fine)), 200, seed),
		PSF:        testkit.Must(blur.Moffat(3, beta, 0)),
		Noise:      imaging.Poisson,
		Background: 200,
	}
	if s.sharpened {
		f.PSF = sharpen(f.PSF)
	}
	return f
}

// sharpen takes off a twelfth of the Laplacian, as --sharpen-psf does. That lowers the variance along each axis by 1/6,
// which is what sharing a point between two pixels adds on average.
func sharpen(psf *blur.PSF) *blur.PSF {
	rows, cols := psf.Dims()
	at := func(i, j int) float64 { return psf.At(max(0, min(i, rows-1)), max(0, min(j, cols-1))) }
	var weights mat.Dense
	weights.Apply(func(i, j int, w float64) float64 {
		return w - (at(i-1, j)+at(i+1, j)+at(i, j-1)+at(i, j+1)-4*w)/12
	}, psf)
	return testkit.Must(blur.NewPSF(&weights))
}

// BenchmarkBeads measures 16 beads in each of two stacks, in spheres of radius 3, on a glow of 2 photons a voxel.
func BenchmarkBeads(b *testing.B) {
	study(b)
	b.Run("glow-given", func(b *testing.B) { photometry(b, 3, beadStack(true, 1), beadStack(true, 2)) })
	b.Run("glow-not-given", func(b *testing.B) { photometry(b, 3, beadStack(false, 1), beadStack(false, 2)) })
}

func beadStack(glowGiven bool, seed uint64) (f field) {
	const planes, side, glow, flux = 14, 50, 2, 1000
	f.Problem = imaging.Problem{Planes: planes, PSF: testkit.Must(blur.AxisGaussian(1, 1.2, 1.2)), Noise: imaging.Poisson}
	if glowGiven {
		f.Background = glow
	}
	stack := mat.NewDense(planes*side, side, nil)
	for k := range 16 {
		plane, row, col := 5+k%3, 10+k/4*10, 10+k%4*10
		stack.Set(plane*side+row, col, flux)
		const voxels = 123 // in a sphere
		f.sources = append(f.sources, source{float64(plane), float64(row), float64(col), flux + (glow-f.Background)*voxels})
	}
	f.Observed = count(testkit.Must(f.PSF.ApplyVolume(stack, planes, blur.Periodic)), glow, seed)
	return f
}

// photometry reports how many of the apertures' 90% intervals hold the true flux, and the median error of their sums.
func photometry(b *testing.B, radius float64, fields ...field) {
	var held, errors, scores []float64
	for _, f := range fields {
		var truth []float64
		var all []int
		var apertures [][]int
		for k, s := range f.sources {
			truth, all, apertures = append(truth, s.flux), append(all, k), append(apertures, f.aperture(s, radius))
		}
		sums := restore(b, adapted(f.Problem), 200, chain.View{Compute: func(dst, draw []float64) []float64 {
			for _, pixels := range apertures {
				dst = append(dst, sumOver(draw, pixels))
			}
			return dst
		}}).Views[0]
		held = append(held, coverage(sums, truth, all))
		for k, gap := range floats.SubTo(make([]float64, len(truth)), sums.Mean, truth) {
			errors, scores = append(errors, 100*gap/truth[k]), append(scores, gap/sums.SD[k])
		}
	}
	b.ReportMetric(stat.Mean(held, nil), "%held")
	b.ReportMetric(median(errors), "%median-error")
	b.ReportMetric(median(scores), "median-error/sd")
}

// aperture lists the pixels whose centres are within a radius of a source.
func (f field) aperture(s source, radius float64) (pixels []int) {
	rows, side := f.Observed.Dims()
	for at := range rows * side {
		plane, row, col := float64(at/side/side)-s.plane, float64(at/side%side)-s.row, float64(at%side)-s.col
		if plane*plane+row*row+col*col <= radius*radius {
			pixels = append(pixels, at)
		}
	}
	return pixels
}

func sumOver(x []float64, pixels []int) (sum float64) {
	for _, at := range pixels {
		sum += x[at]
	}
	return sum
}

func median(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }
