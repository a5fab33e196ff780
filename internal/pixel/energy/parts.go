package energy

import (
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/pixel/grid"
)

// A Partition covers a grid with parts, each of which is evaluated in a window of its own.
type Partition struct {
	grid *grid.Grid
	// Parts begin with the largest. Whole means that there is one, because the blurs
	// are so wide that they are best applied by transforms of the whole image.
	Parts []box.Box
	Whole bool
	// Margin is that of a window. It allows for two steps of a kinked term's dual.
	Margin box.Point
	// Cost is conv.Cost for every blur and its adjoint, on all of the image.
	Cost int
}

// Partition returns the one that is fastest.
func (e *Energy) Partition() Partition {
	const serial = 1.3 // for the rest of the work, which one part leaves to one worker
	small := Partition{grid: &e.Grid, Parts: e.SmallParts(), Margin: e.Band().Max(e.Halo().Mul(2))}
	whole := Partition{grid: &e.Grid, Parts: []box.Box{e.Bounds()}, Whole: true, Margin: e.Halo().Mul(2)}
	for _, y := range e.Outline().Observations {
		small.Cost += len(small.Parts) * (conv.Cost(y.Blur, small.WindowSize(), conv.Valid) + conv.Cost(y.Blur, small.ReachedSize(y.Model), conv.Valid))
		whole.Cost, whole.Whole = whole.Cost+2*conv.TransformCost(e.Torus()), whole.Whole && y.Transformable
	}
	if whole.Whole && serial*float64(whole.Cost) < float64(small.Cost) {
		return whole
	}
	return small
}

// SmallParts returns ones that fit the cache. Each recomputes a margin as wide as the PSF, so a large PSF needs larger ones.
func (e *Energy) SmallParts() []box.Box {
	reach := e.Band().Add(box.Cube(1))
	if e.Volume() {
		return e.Split(box.Pt(max(128, 6*reach.X), max(32, 5*reach.Y), max(16, 5*reach.Z)))
	}
	size := box.Pt(max(320, 6*reach.X), max(64, 4*reach.Y), 1)
	if e.Outline().Uneven { // its control takes many passes, so even a small picture should serve some workers
		const enough = 6
		size.Y = min(size.Y, max(32, 2*reach.Y, grid.Ceil(e.Rows.Pixels*grid.Ceil(e.Cols.Pixels, size.X), enough)))
	}
	return e.Split(size)
}

// around returns a part with its margin. Planes beyond the grid are left out, since a convolver can skip them.
func (p *Partition) around(part int) box.Box {
	return p.grid.ClipPlanes(p.Parts[part].Grow(p.Margin), p.grid.Bounds())
}

// Reached returns a box that holds the observations which a part's pixels reach.
func (p *Partition) Reached(m *forward.Model, part int) box.Box {
	if p.Whole {
		return m.Sites
	}
	return m.ClipPlanes(m.Reach.Touching(p.Parts[part]), m.Sites)
}

// ReachedSize returns the largest size that Reached gives.
func (p *Partition) ReachedSize(m *forward.Model) box.Point {
	return p.largest(func(part int) box.Box { return p.Reached(m, part) })
}

// WindowSize returns the size of the largest window.
func (p *Partition) WindowSize() box.Point { return p.largest(p.around) }

func (p *Partition) largest(of func(part int) box.Box) (size box.Point) {
	for part := range p.Parts {
		size = size.Max(of(part).Size())
	}
	return size
}
