package spectral

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"example.com/carom/internal/numeric/box"
)

// A Gain is a real filter's response to the frequency of so many cycles along each axis. It is
// asked for those from 0 to a half of the rows down, and for both signs of those along the other axes.
type Gain func(cycles box.Point) complex128

// quadruple is a gain's effect on the four Hartley terms at (±k, ±l): the sums of
// the kernel against cosine or sine down the image, times cosine or sine across.
type quadruple struct{ cc, sc, cs, ss float32 }

// times takes the terms at (k, l), (−k, l), (k, −l) and (−k, −l).
func (g quadruple) times(a, b, c, d float32) (_, _, _, _ float32) {
	return g.cc*a + g.sc*b + g.cs*c + g.ss*d, g.cc*b - g.sc*a + g.cs*d - g.ss*c,
		g.cc*c + g.sc*d - g.cs*a - g.ss*b, g.cc*d - g.sc*c - g.cs*b + g.ss*a
}

// frequencies returns how many there are along each axis, from zero up.
func (f *Filter) frequencies() box.Point { return box.Pt(f.size.X/2+1, f.size.Y/2+1, f.size.Z/2+1) }

// setGains takes the two quadruples that the filter has at each frequency.
func (f *Filter) setGains(parts func(cycles box.Point) (even, odd quadruple)) {
	half, at := f.frequencies(), 0
	for turned := range box.Sized(box.Pt(half.Y, half.X, half.Z)).Points {
		even, odd := parts(box.Pt(turned.Y, turned.X, turned.Z))
		if f.gains[0][at] = even; f.gains[1] != nil {
			f.gains[1][at] = odd
		}
		at++
	}
}

// SetGain chooses the filter.
func (f *Filter) SetGain(gain Gain) {
	scale := complex(0.25/float64(f.size.Count()), 0)
	split := func(plus, minus complex128) quadruple {
		sum, gap := scale*(minus+plus), scale*(minus-plus)
		return quadruple{float32(real(sum)), float32(-imag(sum)), float32(imag(gap)), float32(real(gap))}
	}
	f.setGains(func(c box.Point) (even, odd quadruple) {
		plus, minus := gain(c), gain(box.Pt(-c.X, c.Y, c.Z))
		if c.Z == 0 {
			return split(2*plus, 2*minus), odd
		}
		backPlus, backMinus := gain(box.Pt(c.X, c.Y, -c.Z)), gain(box.Pt(-c.X, c.Y, -c.Z))
		return split(plus+backPlus, minus+backMinus), split(1i*(plus-backPlus), 1i*(minus-backMinus))
	})
}

// SetKernel makes the filter a convolution with what its image now holds, whose origin is the first pixel.
func (f *Filter) SetKernel() {
	_ = f.run(context.Background(), f.analysis...) // only cancellation fails it
	scale := 0.125 / float32(f.size.Count())
	f.setGains(func(c box.Point) (even, odd quadruple) {
		back := c.Mul(-1).Mod(f.size)
		split := func(sign float32) quadruple {
			term := func(k, l int) float32 {
				return scale * (*f.turned.Cell(box.Pt(k, l, c.Z)) + sign**f.turned.Cell(box.Pt(k, l, back.Z)))
			}
			a, b, p, q := term(c.Y, c.X), term(back.Y, c.X), term(c.Y, back.X), term(back.Y, back.X)
			return quadruple{a + b + p + q, a - b + p - q, a + b - p - q, a - b - p + q}
		}
		return split(1), split(-1)
	})
}

const pairsPerTask = 16

// pair returns a plane's rows of the terms at ±l.
func (f *Filter) pair(plane, l int) (plus, minus []float32) {
	return f.turned.Plane(plane).Row(l, f.size.Y), f.turned.Plane(plane).Row((f.size.X-l)%f.size.X, f.size.Y)
}

func (f *Filter) scalePlane(_, task int) error {
	half := f.frequencies()
	for l := task * pairsPerTask; l < min((task+1)*pairsPerTask, half.X); l++ {
		plus, minus := f.pair(0, l)
		mirror := 0
		for k, g := range f.gains[0][l*half.Y:][:half.Y] {
			plus[k], plus[mirror], minus[k], minus[mirror] = g.times(plus[k], plus[mirror], minus[k], minus[mirror])
			mirror = len(plus) - 1 - k
		}
	}
	return nil
}

// scalePlanes mixes the two planes of the terms at ±m.
func (f *Filter) scalePlanes(_, m int) error {
	half := f.frequencies()
	for l := range half.X {
		plus, minus := f.pair(m, l)
		backPlus, backMinus := f.pair((f.size.Z-m)%f.size.Z, l)
		first, mirror := (m*half.X+l)*half.Y, 0
		for k, even := range f.gains[0][first:][:half.Y] {
			odd := f.gains[1][first+k]
			a, b, c, d := even.times(plus[k], plus[mirror], minus[k], minus[mirror])
			p, q, r, s := odd.times(backPlus[k], backPlus[mirror], backMinus[k], backMinus[mirror])
			a, b, c, d = a+p, b+q, c+r, d+s
			p, q, r, s = odd.times(plus[k], plus[mirror], minus[k], minus[mirror])
			t, u, v, w := even.times(backPlus[k], backPlus[mirror], backMinus[k], backMinus[mirror])
			backPlus[k], backPlus[mirror], backMinus[k], backMinus[mirror] = t-p, u-q, v-r, w-s
			plus[k], plus[mirror], minus[k], minus[mirror] = a, b, c, d
			mirror = len(plus) - 1 - k
		}
	}
	return nil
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
