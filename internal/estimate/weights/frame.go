package weights

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/pixel/grid"
)

// A frame is the grid of a model's results, on which its maps lie.
type frame struct {
	*grid.Passes
	canvas *grid.Canvas
	bin    int
}

func frameOf(m *forward.Model, s *parallel.Scheduler) frame {
	return frame{grid.NewPasses(grid.Open(m.Frame.Size(), m.Aspect), s), m.Canvas, m.Bin}
}

// matrix returns a map for package imaging.
func (f frame) matrix(values []float32) *mat.Dense {
	m := mat.NewDense(f.canvas.FramedRows(), f.Cols.Pixels, nil)
	vec.Widen(m.RawMatrix().Data, values, 0, 1)
	return m
}

// eachRun gives each row's index in the frame, and on the canvas.
func (f frame) eachRun(do func(at, site, n int)) {
	f.EachRow(func(row box.Point, at int) { do(at, f.canvas.Index(row.Add(f.canvas.Frame.Min())), f.Cols.Pixels) })
}

// smooth takes a window's size in observations, whatever the upsampling.
func (f frame) smooth(x []float32, window float64) { f.Smooth(x, window*math.Sqrt(float64(f.bin))) }

// loosenRim lengthens the frame's outermost lengths, which the rim inherits. What lies
// beyond the frame is hardly seen, and a flat border is no promise that it is flat too.
func (f frame) loosenRim(lengths []float32, mean float64) {
	const overMean = 2.5
	least, inner := float32(overMean*mean), f.Bounds().Grow(f.canvas.Frame.Min().Min(box.Cube(1)).Mul(-1))
	f.EachRow(func(first box.Point, at int) {
		for p := first; p.X < f.Cols.Pixels; p.X++ {
			if p.In(inner) {
				p.X = inner.Max().X - 1
			} else {
				lengths[at+p.X] = max(lengths[at+p.X], least)
			}
		}
	})
}

// An observed frame knows which of its pixels a model observes.
type observed struct {
	frame
	// seen is nil if that is all of them.
	seen []float32
	// near is how much of a window is seen, by its size.
	near map[float64][]float32
}

func (f frame) observedBy(m *forward.Model) *observed {
	o := &observed{frame: f, near: map[float64][]float32{}}
	if m.SeenCount*m.Bin*m.Bin < f.Pixels() {
		o.seen = f.New()
		for at := range o.seen {
			o.seen[at] = m.Seen[m.Site(at/f.Cols.Pixels/m.Bin, at%f.Cols.Pixels/m.Bin)]
		}
	}
	return o
}

func (o *observed) within(window float64) []float32 {
	if o.near[window] == nil {
		o.near[window] = slices.Clone(o.seen)
		o.smooth(o.near[window], window)
	}
	return o.near[window]
}

// average is smooth over the pixels that are observed. Elsewhere a weight would only echo itself, and run away.
func (o *observed) average(x []float32, window float64) {
	for at, seen := range o.seen {
		if seen == 0 {
			x[at] = 0
		}
	}
	if o.smooth(x, window); o.seen != nil {
		fillGaps(o.Passes, x, o.within(window))
	}
}

// averageLengths is average, but takes a geometric mean deep in a gap. One bright source beside
// it would otherwise loosen all of it, and a wall would fill that with light.
func (o *observed) averageLengths(x []float32, window float64) {
	const reach, enough = 3, 0.4 // which spare the saturated core of a star
	if o.seen == nil || slices.Min(o.within(reach)) >= enough {
		o.average(x, window)
		return
	}
	logs := o.New()
	for at, length := range x {
		logs[at] = float32(math.Log(float64(length) + math.SmallestNonzeroFloat32))
	}
	o.average(x, window)
	o.average(logs, 2*reach)
	for at, share := range o.within(reach) {
		if share < enough {
			x[at] *= float32(math.Pow(min(1, math.Exp(float64(logs[at]))/float64(x[at])), float64(1-share/enough)))
		}
	}
}

// fillGaps divides sums by their weights. Where those are small, it turns to the average over a
// cube twice as wide, and so on (Gortler and others, "The lumigraph", 1996).
func fillGaps(p *grid.Passes, sums, weights []float32) {
	const enough = 0.25
	size, wideSums := p.Size(), []float32(nil)
	coarse := grid.NewPasses(grid.Open(box.Pt(grid.Ceil(size.X, 2), grid.Ceil(size.Y, 2), grid.Ceil(size.Z, 2)), 1), p.Scheduler)
	wide := func(row box.Point) int { return coarse.Index(box.Pt(0, row.Y/2, row.Z/2)) }
	if len(sums) > 1 && slices.ContainsFunc(weights, func(w float32) bool { return w < enough }) {
		wideSums = coarse.New()
		wideWeights, cell := coarse.New(), float32(4*min(2, size.Z))
		for row := range p.Bounds().Rows {
			for j, at, first := 0, size.Index(row), wide(row); j < size.X; j++ {
				wideSums[first+j/2] += sums[at+j] / cell
				wideWeights[first+j/2] += weights[at+j] / cell
			}
		}
		coarse.Smooth(wideSums, 1)
		coarse.Smooth(wideWeights, 1)
		fillGaps(coarse, wideSums, wideWeights)
	}
	p.EachRow(func(row box.Point, at int) {
		for j, weight := range weights[at:][:size.X] {
			if weight < enough && wideSums != nil {
				sums[at+j] = (sums[at+j] + (enough-weight)*wideSums[wide(row)+j/2]) / enough
			} else {
				sums[at+j] /= weight
			}
		}
	})
}
