package restore

import (
	"cmp"
	"slices"

	"example.com/carom/chain"
	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
)

// views are the numbers that a run follows beside the pixels: its traces, then each scale, and last its regions
// if it has any. Checkpoints hold their statistics in that order.
type views struct {
	frame
	level   float64
	scales  []int
	regions []Region
	*answerer
	traced     []aperture
	traceNames []string
}

func (f *Fit) newViews(q Questions) (_ *views, err error) {
	if _, err := f.problems(); err != nil {
		return nil, err
	}
	v := &views{frame: f.frame(), level: cmp.Or(q.Level, 0.9), scales: q.Scales, regions: q.Regions}
	if v.answerer, err = q.lay(v.shape, f.Aspect, v.origin()); err != nil {
		return nil, err
	}
	s := v.shape
	trace := func(name string, row, col, cols int) { // in a volume, in the middle plane
		if name == "" {
			name = "Pixel at " + v.name(v.origin().Add(box.Pt(col, row, s.Planes/2))).String()
		}
		line := Region{Box: imageio.Box{Plane: s.Planes / 2, Planes: 1, Row: row, Col: col, Rows: 1, Cols: cols}}
		v.traced, v.traceNames = append(v.traced, line.in(s, f.Aspect)), append(v.traceNames, name)
	}
	trace("", s.Rows/2, s.Cols/2, 1)
	trace("", s.Rows/4, 3*s.Cols/4, 1)
	trace("Mean of the middle row", s.Rows/2, 0, s.Cols)
	return v, nil
}

// fineCore returns the results' pixels that the scales cover.
func (v *views) fineCore() box.Box { return picture.FinerBox(v.core.Sub(v.held.Min()), v.bin) }

func (v *views) all() []chain.View {
	const traceLength = 150
	all := []chain.View{{SaveDraws: traceLength, Compute: func(dst, draw []float64) []float64 {
		for _, a := range v.traced {
			dst = append(dst, a.mean(draw))
		}
		return dst
	}}}
	for _, side := range v.scales {
		all = append(all, chain.View{Compute: func(dst, draw []float64) []float64 { return appendSquares(dst, v.shape, v.fineCore(), side, draw) }})
	}
	if len(v.regions) > 0 {
		all = append(all, chain.View{Compute: v.appendAnswers})
	}
	return all
}

// answer takes the views' statistics.
func (r *Result) answer(results []*chain.Result) {
	for k, name := range r.traceNames {
		trace := Trace{Name: name}
		for _, draws := range results[0].Saved {
			var values []float64
			for _, draw := range draws {
				values = append(values, draw[k])
			}
			trace.Chains = append(trace.Chains, values)
		}
		r.Traces = append(r.Traces, trace)
	}
	for k, side := range r.scales {
		r.Scales = append(r.Scales, r.estimateOf(results[1+k], picture.Shape(picture.Squares(r.fineCore().Size(), side), r.shape.Channels)))
	}
	if len(r.regions) == 0 {
		return
	}
	view := results[1+len(r.scales)]
	lower, upper := r.bounds(view)
	for k := range r.apertures {
		r.Regions = append(r.Regions, r.interval(k, view.Mean[k], view.SD[k], lower[k], upper[k], view.MCSE[k]))
	}
	for k, c := range r.comparisons {
		at := len(r.regions) + k
		r.Comparisons = append(r.Comparisons, Probability{c.Region, c.Than, max(0, min(1, view.Mean[at])), view.MCSE[at]})
	}
}

// interval describes the k-th region by the posterior of its mean.
func (v *views) interval(k int, mean, sd, lower, upper, mcse float64) Interval {
	a, origin := v.apertures[k], v.origin()
	n := v.observations(a)
	return Interval{
		Name: v.regions[k].Name, Circle: v.regions[k].Circle, Area: a.area, Cut: a.cut,
		Front: origin.Z + a.Plane, Top: origin.Y + a.Row, Left: origin.X + a.Col, Planes: a.Planes, Rows: a.Rows, Cols: a.Cols,
		Mean: mean, SD: sd, Lower: lower, Upper: upper,
		Sum: n * mean, SumSD: n * sd, SumLower: n * lower, SumUpper: n * upper, SumMCSE: n * mcse,
	}
}

// observations returns how many an aperture holds, each of which is the mean of a cell of upsampled pixels.
func (v *views) observations(a aperture) float64 {
	return a.area * float64(v.shape.Channels) / float64(v.bin*v.bin)
}

// appendSquares appends the means over squares of some side, or cubes, for the part of a draw that lies in a box.
func appendSquares(dst []float64, shape imageio.Shape, b box.Box, side int, draw []float64) []float64 {
	planes, cols := b.Dz(), (b.Dx()-1)/side+1
	for channel := range slices.Chunk(draw, max(1, shape.Planes)*shape.Rows*shape.Cols) {
		for front := 0; front < planes; front += side {
			for top := 0; top < b.Dy(); top += side {
				dst = append(dst, make([]float64, cols)...)
				means, depth, height := dst[len(dst)-cols:], min(side, planes-front), min(side, b.Dy()-top)
				for line := range depth * height {
					start := ((b.Min().Z+front+line/height)*shape.Rows+b.Min().Y+top+line%height)*shape.Cols + b.Min().X
					addSums(means, channel[start:][:b.Dx()], side)
				}
				for k := range means {
					means[k] /= float64(depth * height * min(side, b.Dx()-k*side))
				}
			}
		}
	}
	return dst
}

// addSums adds those of a row's stretches.
func addSums(sums, row []float64, side int) {
	for k := range sums {
		sum := 0.0
		for _, x := range row[k*side : min(len(row), (k+1)*side)] {
			sum += x
		}
		sums[k] += sum
	}
}
