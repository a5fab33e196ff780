package conv

import (
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
)

// layers are the taps of a stencil's rows or planes, so that those which meet only zeros can be left out.
type layers struct {
	vec.Taps
	starts []int // in the taps
}

// add appends the weights that are not zero, which lie step apart from start.
func (l *layers) add(weights []float64, start, step int) {
	for k, w := range weights {
		if w != 0 {
			l.Add(start+k*step, w)
		}
	}
}

// mark begins a layer, or ends the last.
func (l *layers) mark() { l.starts = append(l.starts, l.Len()) }

// correlate is vec.Correlate with the layers from first up to end, as far as there are any.
func (l *layers) correlate(dst, src vec.Patch, rows, cols, first, end int) {
	if taps := l.Slice(l.starts[max(0, first)], l.starts[min(len(l.starts)-1, end)]); taps.Len() > 0 {
		vec.Correlate(dst, src, rows, cols, &taps)
	} else {
		dst.ClearRows(0, rows)
	}
}

// direct multiplies by each weight that is not zero, which suits camera shake.
type direct struct {
	layers
	flat bool // the layers are rows, and not planes
	out  vec.Patch
}

func newDirect(s Stencil, l layout, in vec.Patch) method {
	d := &direct{flat: s.Size.Z == 1, out: vec.NewPadded(l.output, box.Point{})}
	for row := range box.Sized(s.Size).Rows {
		if d.flat || row.Y == 0 {
			d.mark()
		}
		d.add(s.Weights[s.Size.Index(row):][:s.Size.X], row.Z*in.Gap()+row.Y*in.Stride(), 1)
	}
	d.mark()
	return d
}

func (d *direct) apply(b *Buffer, out box.Box) vec.Patch {
	const group = vec.GroupRows
	for z := out.Min().Z; z < out.Max().Z; z++ {
		dst, src := d.out.Plane(z-out.Min().Z), b.in.From(box.Pt(out.Min().X, out.Min().Y, z))
		if !d.flat {
			d.correlate(dst, src, out.Dy(), out.Dx(), -z, b.window.Dz()-z)
			continue
		}
		for row := 0; row < out.Dy(); row += group {
			top := out.Min().Y + row
			d.correlate(dst.At(row, 0), src.At(row, 0), group, out.Dx(), 1-group-top, b.window.Dy()-top)
		}
	}
	return d.out
}

// separable filters the rows, then the columns, and then between the planes.
type separable struct {
	across, down, deep   layers
	between, sheets, out vec.Patch
	filled               int // rows of between that may not be zero
	span                 int // of the planes
}

func newSeparable(s Stencil, l layout, _ vec.Patch) method {
	m := &separable{
		between: vec.NewPadded(box.Pt(l.output.X, l.input.Y, 1), box.Point{Y: l.margin.Y}),
		sheets:  vec.NewPadded(box.Pt(l.output.X, l.output.Y, l.input.Z), box.Point{Z: l.margin.Z}),
		span:    s.Size.Z - 1,
	}
	deep, down, across := s.separate()
	m.across.add(across, 0, 1)
	m.down.add(down, 0, m.between.Stride())
	for k := range deep {
		m.deep.mark()
		m.deep.add(deep[k:][:1], k*m.sheets.Gap(), 0)
	}
	if m.deep.mark(); m.span > 0 {
		m.out = vec.NewPadded(l.output, box.Point{})
	}
	return m
}

func (m *separable) apply(b *Buffer, out box.Box) vec.Patch {
	rows, planes := b.window.Dy(), b.window.Dz()
	if rows < m.filled {
		m.between.ClearRows(rows, m.filled)
	}
	m.filled = rows
	for z := max(0, out.Min().Z); z < min(planes, out.Max().Z+m.span); z++ {
		vec.Correlate(m.between, b.in.From(box.Pt(out.Min().X, 0, z)), rows, out.Dx(), &m.across.Taps)
		vec.Correlate(m.sheets.Plane(z), m.between.At(out.Min().Y, 0), out.Dy(), out.Dx(), &m.down.Taps)
	}
	if m.span == 0 {
		return m.sheets.Plane(out.Min().Z)
	}
	for z := out.Min().Z; z < out.Max().Z; z++ {
		m.deep.correlate(m.out.Plane(z-out.Min().Z), m.sheets.Plane(z), out.Dy(), out.Dx(), -z, planes-z)
	}
	return m.out
}
