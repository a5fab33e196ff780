package main

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imageio"
)

// richardsonLucy returns the iterate, of the first 5,000, that is nearest to the truth, and its number. It is given
// all that deblur is: the PSF, the background, and a rim to estimate in place of a wrong boundary.
func (s *scene) richardsonLucy() (best *imageio.Image, iteration int) {
	const patience, most = 30, 5000
	y, truth := s.observed.Channels[0], s.crop(s.truth)
	back := func(m *mat.Dense) *mat.Dense { return s.psf.AdjointVolume(m, planesOf(s.observed), blur.Free) }
	seen, x := back(ones(y)), ones(s.truth.Channels[0])
	least := math.Inf(1)
	for k := 1; k <= min(iteration+patience, most); k++ {
		ratio := must(s.psf.ApplyVolume(x, planesOf(s.truth), blur.Free))
		ratio.Apply(func(i, j int, mean float64) float64 { return y.At(i, j) / max(mean+s.background, 1e-12) }, ratio)
		gain := back(ratio)
		x.Apply(func(i, j int, value float64) float64 { return value * gain.At(i, j) / max(seen.At(i, j), 1e-12) }, x)
		iterate := s.crop(grey(x, planesOf(s.truth)))
		if e := rms(iterate, truth); e < least {
			best, iteration, least = iterate, k, e
		}
	}
	return best, iteration
}

func ones(like *mat.Dense) *mat.Dense {
	var m mat.Dense
	m.Apply(func(_, _ int, _ float64) float64 { return 1 }, like)
	return &m
}

func rms(a, b *imageio.Image) float64 {
	var gap mat.Dense
	gap.Sub(a.Channels[0], b.Channels[0])
	rows, cols := gap.Dims()
	return gap.Norm(2) / math.Sqrt(float64(rows*cols))
}
