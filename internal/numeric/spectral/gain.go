package spectral

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
)

// A Gain is a real filter's response to the frequency of so many cycles along each axis. It is
// asked for those from 0 to a half of the rows down, and for both signs of those along the other axes.
type Gain func(cycles box.Point) complex128

// SetGain chooses the filter.
func (f *Filter) SetGain(gain Gain) {
	scale := complex(0.5/float64(f.size.Count()), 0) // separating two columns doubles them
	_ = f.scheduler.Run(context.Background(), f.blocks(), func(_, block int) error {
		at, lanes := block*f.blockGains(), min(vec.Lanes, f.size.Y/2+1-block*vec.Lanes)
		for _, x := range f.across.cycles {
			for _, z := range f.deep.cycles {
				for lane := range lanes {
					g := scale * gain(box.Pt(x, block*vec.Lanes+lane, z))
					f.gains[at+lane], f.gains[at+vec.Lanes+lane] = float32(real(g)), float32(imag(g))
				}
				at += vec.Line
			}
		}
		return nil
	})
}

// SetKernel makes the filter a convolution with some weights, by planes and rows, of which the one at origin moves nothing.
// They wrap round the torus.
func (f *Filter) SetKernel(weights []float64, size, origin box.Point) {
	clear(f.gains)
	kernel := vec.NewPatch(f.gains, f.size.X, f.size.X*f.size.Y) // the first pass has read all of it before the second writes any gain
	scale := 0.25 / float64(f.size.Count())                      // both the kernel's columns and the image's are doubled
	for row := range box.Sized(size).Rows {
		start := row.Sub(origin).Mod(f.size)
		line, x := kernel.Run(box.Pt(0, start.Y, start.Z), f.size.X), start.X
		for _, weight := range weights[size.Index(row):][:size.X] {
			line[x] += float32(scale * weight)
			if x++; x == len(line) {
				x = 0
			}
		}
	}
	f.call = call{src: kernel, in: box.Sized(f.size), gains: f.gains, learning: true}
	_ = f.run(context.Background()) // only cancellation fails it
}

// Gain returns that which SetGain or SetKernel chose, to the precision of float32. It follows any later choice.
func (f *Filter) Gain() Gain {
	scale := 2 * float64(f.size.Count())
	return func(cycles box.Point) complex128 {
		line := f.across.lineOf(cycles.X)*f.size.Z + f.deep.lineOf(cycles.Z)
		at := cycles.Y/vec.Lanes*f.blockGains() + line*vec.Line + cycles.Y%vec.Lanes
		return complex(scale*float64(f.gains[at]), scale*float64(f.gains[at+vec.Lanes]))
	}
}

// Response returns the gain, in float64 and on a torus, of convolution with a kernel whose origin is its first weight.
func Response(kernel []float64, size, torus box.Point) Gain {
	down, across, deep := roots(torus.Y), roots(torus.X), roots(torus.Z)
	// partial has been transformed along all axes but that of the columns.
	shape := box.Pt(size.X, torus.Y/2+1, torus.Z)
	partial, sheet := make([]complex128, shape.Count()), make([]complex128, shape.X*shape.Y)
	for plane := range size.Z {
		clear(sheet)
		for k := range shape.Y {
			for a := range size.Y {
				root := down[k*a%torus.Y]
				for b, weight := range kernel[size.Index(box.Pt(0, a, plane)):][:size.X] {
					sheet[k*size.X+b] += complex(weight, 0) * root
				}
			}
		}
		for m := range torus.Z {
			cmplxs.AddScaled(partial[m*len(sheet):][:len(sheet)], deep[m*plane%torus.Z], sheet)
		}
	}
	return func(cycles box.Point) (gain complex128) {
		cycles = cycles.Mod(torus)
		for _, sum := range slices.Backward(partial[shape.Index(box.Pt(0, cycles.Y, cycles.Z)):][:size.X]) {
			gain = gain*across[cycles.X] + sum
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
