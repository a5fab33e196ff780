// Package spectral convolves float32 images on a torus, by fast Hartley
// transforms of any length.
package spectral

import (
	"context"
	"math"
	"math/cmplx"

	"example.com/carom/internal/parallel"
	"example.com/carom/internal/vec"
)

// A Gain is a real filter's response to the frequency of k cycles down the image
// and l across it. It is asked for k from 0 to rows/2 and l from −cols/2 to cols/2.
type Gain func(k, l int) complex128

// quadruple is a gain's effect on the four Hartley terms at (±k, ±l): the sums of
// the kernel against cosine or sine down the image, times cosine or sine across.
type quadruple struct{ cc, sc, cs, ss float32 }

// A Filter convolves its own image in place, and allocates nothing with one worker.
type Filter struct {
	size          vec.Size
	scheduler     *parallel.Scheduler
	image, turned vec.Patch // turned is transposed
	gains         []quadruple
	passes        []pass
}

type pass struct {
	tasks int
	task  parallel.Task
}

// NewFilter returns a filter that needs SetGain before use.
func NewFilter(size vec.Size, scheduler *parallel.Scheduler) *Filter {
	f := &Filter{
		size: size, scheduler: scheduler,
		image:  vec.NewPlane(size, vec.Size{}),
		turned: vec.NewPlane(vec.Size{Rows: size.Cols, Cols: size.Rows}, vec.Size{}),
		gains:  make([]quadruple, (size.Rows/2+1)*(size.Cols/2+1)),
	}
	down, across := newPlan(size.Rows), newPlan(size.Cols)
	scratch := parallel.NewPerWorker(scheduler, func() *strips {
		n := max(1, down.height(), across.height()) * stripStride
		return &strips{vec.NewPatch(vec.Aligned(n), stripStride), vec.NewPatch(vec.Aligned(n), stripStride)}
	})
	// along transforms the columns of src, which has the given size.
	along := func(p plan, dst, src vec.Patch, size vec.Size) pass {
		return pass{(size.Cols + vec.CombineCols - 1) / vec.CombineCols, func(worker, i int) error {
			s, left := scratch.Of(worker), i*vec.CombineCols
			strip := vec.Size{Rows: size.Rows, Cols: min(vec.CombineCols, size.Cols-left)}
			vec.Copy(s.signal, src.At(0, left), strip)
			p.transform(s)
			if dst == src {
				vec.Copy(dst.At(0, left), s.signal, strip)
			} else {
				vec.Transpose(dst.At(left, 0), s.signal, strip)
			}
			return nil
		}}
	}
	turnedSize := vec.Size{Rows: size.Cols, Cols: size.Rows}
	f.passes = []pass{
		along(down, f.turned, f.image, size),
		along(across, f.turned, f.turned, turnedSize),
		{size.Cols/2/pairsPerTask + 1, f.multiply},
		along(across, f.image, f.turned, turnedSize),
		along(down, f.image, f.image, size),
	}
	return f
}

// Image returns the image that Apply replaces.
func (f *Filter) Image() vec.Patch { return f.image }

// SetGain chooses the filter.
func (f *Filter) SetGain(gain Gain) {
	scale := complex(0.5/float64(f.size.Rows*f.size.Cols), 0)
	gains := f.gains[:0]
	for l := range f.size.Cols/2 + 1 {
		for k := range f.size.Rows/2 + 1 {
			plus, minus := scale*gain(k, l), scale*gain(k, -l)
			sum, gap := minus+plus, minus-plus
			gains = append(gains, quadruple{float32(real(sum)), float32(-imag(sum)), float32(imag(gap)), float32(real(gap))})
		}
	}
}

// Apply filters the image.
func (f *Filter) Apply(ctx context.Context) error {
	for _, p := range f.passes {
		if err := f.scheduler.Run(ctx, p.tasks, p.task); err != nil {
			return err
		}
	}
	return nil
}

const pairsPerTask = 16

func (f *Filter) multiply(_, task int) error {
	rows, cols := f.size.Rows, f.size.Cols
	for l := task * pairsPerTask; l < min((task+1)*pairsPerTask, cols/2+1); l++ {
		plus, minus := f.turned.Row(l, rows), f.turned.Row((cols-l)%cols, rows)
		mirror := 0
		for k, g := range f.gains[l*(rows/2+1):][:rows/2+1] {
			a, b, c, d := plus[k], plus[mirror], minus[k], minus[mirror]
			plus[k] = g.cc*a + g.sc*b + g.cs*c + g.ss*d
			plus[mirror] = g.cc*b - g.sc*a + g.cs*d - g.ss*c
			minus[k] = g.cc*c + g.sc*d - g.cs*a - g.ss*b
			minus[mirror] = g.cc*d - g.sc*c - g.cs*b + g.ss*a
			mirror = rows - 1 - k
		}
	}
	return nil
}

// Response returns the gain, on a torus of the given size, of convolution with a
// kernel that has cols columns and its origin at the top left.
func Response(kernel []float64, cols int, size vec.Size) Gain {
	rows, down, across := len(kernel)/cols, roots(size.Rows), roots(size.Cols)
	partial := make([]complex128, (size.Rows/2+1)*cols)
	for k := range size.Rows/2 + 1 {
		for a := range rows {
			root := down[k*a%size.Rows]
			for b, weight := range kernel[a*cols:][:cols] {
				partial[k*cols+b] += complex(weight, 0) * root
			}
		}
	}
	return func(k, l int) (gain complex128) {
		root := across[(l+size.Cols)%size.Cols]
		for b := cols - 1; b >= 0; b-- {
			gain = gain*root + partial[k*cols+b]
		}
		return gain
	}
}

func roots(n int) []complex128 {
	r := make([]complex128, n)
	for j := range r {
		r[j] = cmplx.Rect(1, -2*math.Pi*float64(j)/float64(n))
	}
	return r
}
