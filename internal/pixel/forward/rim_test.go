package forward

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/carom/blur"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/spectral"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/grid"
)

func TestOnlyALargeRimIsLimited(t *testing.T) {
	for _, c := range []struct {
		frame, psf box.Point
		want       Rim
	}{
		{box.Pt(64, 64, 1), box.Pt(129, 129, 1), Rim{}},
		{box.Pt(4000, 3000, 1), box.Pt(301, 301, 1), Rim{}},
		{box.Pt(1024, 1024, 5), box.Pt(41, 41, 21), Rim{}},
		{box.Pt(101, 201, 40), box.Pt(151, 151, 79), Rim{10, 20}},
		{box.Pt(1024, 1024, 60), box.Pt(151, 151, 119), Rim{23, 30}},
	} {
		if got := SuitableRim(c.frame, c.psf); got != c.want {
			t.Errorf("%v under %v has the rim %v, want %v", c.frame, c.psf, got, c.want)
		}
	}
}

// A lens blurs a canvas into its frame.
type lens struct {
	*grid.Canvas
	frame  grid.Grid
	filter *spectral.Filter
}

func newLens(frame box.Point, psf *blur.PSF, rim Rim) lens {
	depth, height, width := psf.Size()
	c := Layout{Bin: 1, Rim: rim}.Canvas(frame, box.Pt(width, height, depth))
	l, s := lens{c, grid.Open(frame, 1), spectral.NewFilter(c.Torus(), parallel.NewScheduler(1))}, NewConvolution(&c.Grid, psf, 1).Typical()
	l.filter.SetKernel(s.Weights, s.Size, s.Anchor)
	return l
}

func (l lens) apply(b *testing.B, x []float32) []float32 {
	y := make([]float32, l.Framed())
	_ = l.filter.Correlate(b.Context(), l.frame.Patch(y), l.Frame, l.Patch(x), l.Bounds())
	return y
}

func (l lens) adjoint(b *testing.B, y []float32) []float32 {
	x := make([]float32, l.Pixels())
	_ = l.filter.Convolve(b.Context(), l.Patch(x), l.Bounds(), l.frame.Patch(y), l.Frame)
	return x
}

// lucy is Richardson-Lucy, with Nesterov's momentum on the logarithms.
func (l lens) lucy(b *testing.B, y []float32, iterations int) []float32 {
	seen := l.adjoint(b, slices.Repeat([]float32{1}, len(y)))
	x := slices.Repeat(y[:1], len(seen))
	ahead := slices.Clone(x)
	for n := range iterations {
		ratios := l.apply(b, ahead)
		for at, mean := range ratios {
			ratios[at] = y[at] / mean
		}
		for at, sum := range l.adjoint(b, ratios) {
			next := max(1e-6, ahead[at]*sum/max(1e-6, seen[at]))
			x[at], ahead[at] = next, max(next/2, next+float32(n)/float32(n+3)*(next-x[at]))
		}
	}
	return x
}

// BenchmarkRim restores a widefield stack of balls, without noise. It gives the unknowns for each voxel, and the rms
// error over the rms of the truth. A thick specimen goes on beyond the frame on all sides, and a thin one only sideways.
func BenchmarkRim(b *testing.B) {
	frame := box.Pt(64, 64, 24)
	psf, err := blur.Microscope{Aperture: 1.4, Index: 1.515, Emission: 0.52}.PSF(blur.Voxel{Depth: 0.3, Height: 0.13, Width: 0.13}, 2*frame.Z-1, 81)
	if err != nil {
		b.Fatal(err)
	}
	whole := newLens(frame, psf, Rim{})
	for _, specimen := range []string{"thin", "thick"} {
		truth, rng := slices.Repeat([]float32{0.02}, whole.Pixels()), rand.New(rand.NewPCG(1, 1))
		for range whole.Pixels() / 3000 {
			centre := whole.Size().Place(rng.IntN(whole.Pixels()))
			for p := range box.Pixel(centre).Grow(box.Pt(5, 5, 2)).Intersect(whole.Bounds()).Points {
				d, within := p.Sub(centre), p.Z >= whole.Frame.Min().Z && p.Z < whole.Frame.Max().Z
				if d.X*d.X+d.Y*d.Y+5*d.Z*d.Z <= 25 && (within || specimen == "thick") {
					truth[whole.Index(p)]++
				}
			}
		}
		y := whole.apply(b, truth)
		for _, rim := range []Rim{{}, {12, 20}, {6, 10}, {3, 5}, {1, 1}} {
			b.Run(fmt.Sprint(specimen, rim), func(b *testing.B) {
				l := newLens(frame, psf, rim)
				var x []float32
				for b.Loop() {
					x = l.lucy(b, y, 100)
				}
				var errors, squares, light, trueLight float64
				for p := range box.Sized(frame).Points {
					got, want := float64(x[l.Index(p.Add(l.Frame.Min()))]), float64(truth[whole.Index(p.Add(whole.Frame.Min()))])
					errors, squares, light, trueLight = errors+(got-want)*(got-want), squares+want*want, light+got, trueLight+want
				}
				b.ReportMetric(float64(l.Pixels())/float64(l.Framed()), "unknowns/voxel")
				b.ReportMetric(math.Sqrt(errors/squares), "error")
				b.ReportMetric(light/trueLight, "light")
			})
		}
	}
}
