package conv

import (
	"context"
	"image"
	"slices"

	"example.com/carom/internal/parallel"
	"example.com/carom/internal/spectral"
	"example.com/carom/internal/vec"
)

// addTaps appends the weights that are not zero, which lie step apart from start.
func addTaps(taps *vec.Taps, weights []float64, start, step int) {
	for k, w := range weights {
		if w != 0 {
			taps.Add(start+k*step, w)
		}
	}
}

// direct multiplies by each weight that is not zero, which suits camera shake.
type direct struct {
	taps     vec.Taps
	rowStart []int // in taps, of each row of the stencil
	out      vec.Patch
}

func newDirect(s Stencil, l layout, stride int) method {
	d := &direct{rowStart: []int{0}, out: vec.NewPlane(l.output, vec.Size{})}
	for a := range s.Size.Y {
		addTaps(&d.taps, s.Weights[a*s.Size.X:][:s.Size.X], a*stride, 1)
		d.rowStart = append(d.rowStart, d.taps.Len())
	}
	return d
}

func (d *direct) apply(in vec.Patch, size vec.Size, out image.Rectangle) vec.Patch {
	group, rows := vec.Size{Rows: vec.GroupRows, Cols: out.Dx()}, len(d.rowStart)-1
	for top := out.Min.Y; top < out.Max.Y; top += group.Rows {
		// Rows of the stencil that meet only the margin's zeros are left out.
		taps := d.taps.Slice(d.rowStart[max(0, 1-group.Rows-top)], d.rowStart[min(rows, size.Rows-top)])
		if row := top - out.Min.Y; taps.Len() > 0 {
			vec.Correlate(d.out.At(row, 0), in.At(top, out.Min.X), group, &taps)
		} else {
			d.out.ClearRows(row, row+group.Rows)
		}
	}
	return d.out
}

// separable filters the rows, and then the columns.
type separable struct {
	across, down vec.Taps
	between, out vec.Patch
	filled       int // rows of between that may not be zero
}

func newSeparable(s Stencil, l layout, _ int) method {
	m := &separable{
		between: vec.NewPlane(vec.Size{Rows: l.input.Rows, Cols: l.output.Cols}, vec.Size{Rows: l.margin.Rows}),
		out:     vec.NewPlane(l.output, vec.Size{}),
	}
	down, across := s.Separate()
	addTaps(&m.across, across, 0, 1)
	addTaps(&m.down, down, 0, m.between.Stride())
	return m
}

func (m *separable) apply(in vec.Patch, size vec.Size, out image.Rectangle) vec.Patch {
	if size.Rows < m.filled {
		m.between.ClearRows(size.Rows, m.filled)
	}
	m.filled = size.Rows
	vec.Correlate(m.between, in.At(0, out.Min.X), vec.Size{Rows: size.Rows, Cols: out.Dx()}, &m.across)
	vec.Correlate(m.out, m.between.At(out.Min.Y, 0), vec.SizeOf(out), &m.down)
	return m.out
}

// transform multiplies in the frequency domain, which suits large dense stencils.
type transform struct {
	filter *spectral.Filter
	shift  image.Point
}

func fastTorus(l layout) vec.Size {
	return vec.Size{Rows: spectral.FastLength(l.torus.Rows), Cols: spectral.FastLength(l.torus.Cols)}
}

// transformCost is in the time that direct takes for one tap of one pixel.
func transformCost(l layout) int {
	const perPixel = 400
	t := fastTorus(l)
	return perPixel * (t.Rows*vec.RoundUp(t.Cols, vec.CombineCols) + t.Cols*vec.RoundUp(t.Rows, vec.CombineCols)) / 2
}

func newTransform(s Stencil, l layout, _ int) method {
	torus, kernel := fastTorus(l), slices.Clone(s.Weights)
	slices.Reverse(kernel)
	t := &transform{spectral.NewFilter(torus, parallel.NewScheduler(1)), s.Size.Sub(image.Pt(1, 1))}
	t.filter.SetGain(spectral.Response(kernel, s.Size.X, torus))
	return t
}

func (t *transform) apply(in vec.Patch, size vec.Size, out image.Rectangle) vec.Patch {
	torus := t.filter.Image()
	torus.Clear()
	vec.Copy(torus, in, size)
	_ = t.filter.Apply(context.Background()) // only cancellation fails it
	result, cols := torus.Corner(out.Add(t.shift)), out.Dx()
	for i := range out.Dy() {
		clear(result.Row(i, vec.RoundUp(cols, vec.Lanes))[cols:])
	}
	return result
}
