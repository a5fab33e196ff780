package spectral

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
)

// within returns a random box.
func within(size box.Point, rng *rand.Rand) box.Box {
	a, b := size.Place(rng.IntN(size.Count())), size.Place(rng.IntN(size.Count()))
	return box.Pixel(a).Union(box.Pixel(b))
}

func TestFilterIsCircularConvolution(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	kernelSize := box.Pt(4, 3, 2)
	kernel := make([]float64, kernelSize.Count())
	for k := range kernel {
		kernel[k] = rng.NormFloat64()
	}
	check := func(name string, f *Filter, out, in box.Box, adjoint bool) {
		x, result := vec.NewTight(in.Size()), vec.NewTight(out.Size())
		for k := range x.Rest() {
			x.Rest()[k] = float32(rng.NormFloat64())
		}
		apply, sign := f.Convolve, 1
		if adjoint {
			apply, sign = f.Correlate, -1
		}
		if err := apply(t.Context(), result, out, x, in); err != nil {
			t.Fatal(err)
		}
		for p := range out.Points {
			want := 0.0
			for k, weight := range kernel {
				if q := p.Sub(kernelSize.Place(k).Mul(sign)).Mod(f.size); q.In(in) {
					want += weight * float64(*x.Covering(in).Cell(q))
				}
			}
			if got := float64(*result.Covering(out).Cell(p)); !(math.Abs(got-want) < 3e-5) {
				t.Fatalf("%s, on %v from %v to %v: pixel %v is %g, want %g", name, f.size, in, out, p, got, want)
			}
		}
	}
	for name, choose := range map[string]func(*Filter){
		"by its gain":   func(f *Filter) { f.SetGain(Response(kernel, kernelSize, f.size)) },
		"by its kernel": func(f *Filter) { f.SetKernel(kernel, kernelSize, box.Point{}) },
		"by a sibling's gain": func(f *Filter) {
			other := f.Sibling()
			other.SetKernel(kernel, kernelSize, box.Point{})
			f.SetGain(other.Gain())
		},
	} {
		for _, sides := range [][3]int{
			{1, 1, 1}, {2, 3, 1}, {1, 8, 1}, {64, 32, 1}, {33, 47, 1}, {75, 130, 1}, {67, 6, 1}, {10, 2 * 101, 1}, {3, 1200, 1},
			{1, 1, 2}, {5, 6, 3}, {70, 9, 8}, {4, 4, 67},
		} {
			size := box.Pt(sides[1], sides[0], sides[2])
			f := NewFilter(size, parallel.NewScheduler(2))
			choose(f)
			check(name, f, box.Sized(size), box.Sized(size), false)
			for turn := range 4 {
				check(name, f, within(size, rng), within(size, rng), turn%2 == 0)
			}
		}
	}
}

func TestManyWorkersGiveTheSameBits(t *testing.T) {
	for _, size := range []box.Point{box.Pt(130, 75, 1), box.Pt(67, 6, 1), box.Pt(5, 6, 3)} {
		var images [][]float32
		for _, workers := range []int{1, 64} {
			f, rng := NewFilter(size, parallel.NewScheduler(workers)), rand.New(rand.NewPCG(1, 1))
			f.SetGain(Response([]float64{1, -2, 3, 5}, box.Pt(2, 2, 1), size))
			for p := range box.Sized(size).Points {
				*f.Image().Cell(p) = rng.Float32()
			}
			if err := f.Apply(t.Context()); err != nil {
				t.Fatal(err)
			}
			images = append(images, f.Image().Rest())
		}
		if !slices.Equal(images[0], images[1]) {
			t.Errorf("%v: the images differ", size)
		}
	}
}
