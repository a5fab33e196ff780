package spectral

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/parallel"
)

func TestFilterIsCircularConvolution(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	normals := func(n int) []float64 {
		s := make([]float64, n)
		for i := range s {
			s[i] = rng.NormFloat64()
		}
		return s
	}
	kernelSize := box.Pt(4, 3, 2)
	kernel := normals(kernelSize.Count())
	for name, choose := range map[string]func(*Filter){
		"by its gain": func(f *Filter) { f.SetGain(Response(kernel, kernelSize, f.size)) },
		"by its kernel": func(f *Filter) {
			for k, weight := range kernel {
				*f.Image().Cell(kernelSize.Place(k).Mod(f.size)) += float32(weight)
			}
			f.SetKernel()
		},
	} {
		for _, sides := range [][3]int{
			{1, 1, 1}, {2, 3, 1}, {1, 8, 1}, {64, 32, 1}, {33, 47, 1}, {75, 130, 1}, {67, 6, 1}, {10, 2 * 101, 1},
			{1, 1, 2}, {5, 6, 3}, {70, 9, 8}, {4, 4, 67},
		} {
			size := box.Pt(sides[1], sides[0], sides[2])
			f, x := NewFilter(size, parallel.NewScheduler(2)), normals(size.Count())
			choose(f)
			for at, value := range x {
				*f.Image().Cell(size.Place(at)) = float32(value)
			}
			if err := f.Apply(t.Context()); err != nil {
				t.Fatal(err)
			}
			for p := range box.Sized(size).Points {
				want := 0.0
				for k, weight := range kernel {
					want += weight * x[size.Index(p.Sub(kernelSize.Place(k)).Mod(size))]
				}
				if got := float64(*f.Image().Cell(p)); !(math.Abs(got-want) < 3e-5) {
					t.Fatalf("%s, on %v: pixel %v is %g, want %g", name, size, p, got, want)
				}
			}
		}
	}
}

func TestManyWorkersGiveTheSameBits(t *testing.T) {
	for _, size := range []box.Point{box.Pt(130, 75, 1), box.Pt(67, 6, 1), box.Pt(5, 6, 3)} {
		var images [][]float32
		for _, workers := range []int{1, 64} { // which take strips of different widths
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

func BenchmarkFilter(b *testing.B) {
	for _, size := range []box.Point{box.Pt(256, 256, 1), box.Pt(384, 384, 1), box.Pt(64, 64, 32)} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			f := NewFilter(size, parallel.NewScheduler(1))
			for b.Loop() {
				if err := f.Apply(b.Context()); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
