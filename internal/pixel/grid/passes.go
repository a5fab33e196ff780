package grid

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
)

// Passes work on whole float32 images of a grid, with all the workers.
type Passes struct {
	Grid
	*parallel.Scheduler
	between []float32
}

// NewPasses returns them for one goroutine.
func NewPasses(g Grid, s *parallel.Scheduler) *Passes { return &Passes{Grid: g, Scheduler: s} }

// New returns an image of zeros.
func (p *Passes) New() []float32 { return make([]float32, p.Pixels()) }

// EachRow takes the rows in any order. It gives the first pixel of each, and its index.
func (p *Passes) EachRow(do func(first box.Point, at int)) {
	size := p.Size()
	p.Ranges(size.Y*size.Z, Ceil(4*parallel.Chunk, size.X), func(from, to int) {
		for row := from; row < to; row++ {
			do(box.Pt(0, row%size.Y, row/size.Y), row*size.X)
		}
	})
}

// Smooth replaces each value by its average in a Gaussian window, as far as that lies on the grid.
// The window is round, so it spans fewer planes than rows if they lie further apart.
func (p *Passes) Smooth(x []float32, sd float64) {
	if p.between == nil {
		p.between = p.New()
	}
	size, window := p.Size(), windowOf(sd)
	from, to := x, p.between
	if p.Volume() {
		p.averageLayers(to, from, size.X*size.Y, windowOf(sd/p.Aspect), func(row box.Point) (int, int) { return row.Z, size.Z })
		from, to = to, from
	}
	p.averageLayers(to, from, size.X, window, func(row box.Point) (int, int) { return row.Y, size.Y })
	reach := len(window) / 2
	p.EachRow(func(_ box.Point, at int) {
		src, dst := to[at:][:size.X], from[at:][:size.X]
		if inner := size.X - 2*reach; inner > 0 {
			combine(dst[reach:][:inner], src, 1, window, 1)
		}
		for j := 0; j < size.X; j++ {
			if j == reach && size.X > 2*reach {
				if j = size.X - reach; j == size.X {
					break
				}
			}
			first, weights := max(0, j-reach), window[max(0, reach-j):min(len(window), size.X-j+reach)]
			var sum, total float32
			for k, w := range weights {
				sum, total = sum+w*src[first+k], total+w
			}
			dst[j] = sum / total
		}
		if p.Volume() {
			copy(src, dst)
		}
	})
}

// averageLayers averages along an axis whose neighbours lie a stride apart. place gives a row's index along it, and its length.
func (p *Passes) averageLayers(dst, src []float32, stride int, window []float32, place func(row box.Point) (i, n int)) {
	reach := len(window) / 2
	p.EachRow(func(row box.Point, at int) {
		i, n := place(row)
		weights := window[max(0, reach-i):min(len(window), n-i+reach)]
		var total float32
		for _, w := range weights {
			total += w
		}
		combine(dst[at:][:p.Cols.Pixels], src[at-min(i, reach)*stride:], stride, weights, 1/total)
	})
}

// combine sets dst to gain·Σ weights[k]·src[k·stride:].
func combine(dst, src []float32, stride int, weights []float32, gain float32) {
	last := len(weights) - 1
	vec.Blend(dst, gain*weights[last], src[last*stride:], 0, src, 0, src) // a window has an odd length, but for its cut
	for k := 0; k < last; k += 2 {
		next := weights[k+1]
		if k+1 == last {
			next = 0
		}
		vec.Blend(dst, 1, dst, gain*weights[k], src[k*stride:], gain*next, src[(k+1)*stride:])
	}
}

// windowOf returns weights that sum to 1.
func windowOf(sd float64) []float32 {
	wide := gaussianWindow(sd)
	window := make([]float32, len(wide))
	vec.Narrow(window, wide, 0, 1/floats.Sum(wide))
	return window
}

// Extend is the reverse, with the nearest value in the rim. The passes are the canvas's.
func (p *Passes) Extend(dst []float32, c *Canvas, src []float32) {
	left, cols := c.Frame.Min().X, c.Frame.Dx()
	p.EachRow(func(first box.Point, at int) {
		i, _ := c.NearestFramed(first)
		row, framed := dst[at:][:c.Cols.Pixels], src[i*cols:][:cols]
		for j := range left {
			row[j] = framed[0]
		}
		for j := left + copy(row[left:], framed); j < len(row); j++ {
			row[j] = framed[cols-1]
		}
	})
}

// Sqrt is math.Sqrt in float32.
func Sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }
