package spectral

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/carom/internal/parallel"
	"example.com/carom/internal/vec"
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
	const kernelCols = 4
	kernel := normals(3 * kernelCols)
	for _, sides := range [][2]int{{1, 1}, {2, 3}, {1, 8}, {64, 32}, {33, 47}, {75, 130}, {67, 6}, {10, 2 * 101}} {
		rows, cols := sides[0], sides[1]
		size, x := vec.Size{Rows: rows, Cols: cols}, normals(rows*cols)
		f := NewFilter(size, parallel.NewScheduler(2))
		f.SetGain(Response(kernel, kernelCols, size))
		for i := range rows {
			vec.Narrow(f.Image().Row(i, cols), x[i*cols:][:cols], 0, 1)
		}
		if err := f.Apply(t.Context()); err != nil {
			t.Fatal(err)
		}
		for at := range x {
			i, j, want := at/cols, at%cols, 0.0
			for k, weight := range kernel {
				want += weight * x[(i-k/kernelCols+3*rows)%rows*cols+(j-k%kernelCols+4*cols)%cols]
			}
			if got := float64(*f.Image().Cell(i, j)); !(math.Abs(got-want) < 2e-5) {
				t.Fatalf("%d×%d: pixel (%d, %d) is %g, want %g", rows, cols, i, j, got, want)
			}
		}
	}
}

func BenchmarkFilter(b *testing.B) {
	f := NewFilter(vec.Size{Rows: 256, Cols: 256}, parallel.NewScheduler(1))
	for b.Loop() {
		if err := f.Apply(b.Context()); err != nil {
			b.Fatal(err)
		}
	}
}
