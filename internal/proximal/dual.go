// Package proximal holds the Chambolle-Pock solvers for total variation, on
// float32 images: its proximal operator, and the posterior mode.
package proximal

import (
	"image"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/scene"
	"example.com/carom/internal/vec"
)

// differenceNorm bounds the squared norm of D, the forward differences.
const differenceNorm = 8

// A dual is a vector p of length at most 1 for each TV term. Each part of the image
// has its own copy of the terms that touch it, so parts need not wait for each other.
type dual struct {
	grid    scene.Grid
	parts   []image.Rectangle
	links   scene.Links
	flows   []*scene.Flow
	scratch parallel.PerWorker[[2]vec.Patch]
}

func newDual(grid scene.Grid, parts []image.Rectangle, scheduler *parallel.Scheduler) *dual {
	d := &dual{grid: grid, parts: parts, links: grid.NewLinks()}
	for _, r := range parts {
		d.flows = append(d.flows, scene.NewFlow(vec.SizeOf(scene.Terms(r))))
	}
	d.scratch = parallel.NewPerWorker(scheduler, func() *[2]vec.Patch {
		size, margin := vec.SizeOf(scene.Terms(parts[0])), vec.Size{Rows: 1, Cols: 1}
		return &[2]vec.Patch{vec.NewPlane(size, margin), vec.NewPlane(size, margin)}
	})
	return d
}

// ascend moves p by step·Du and projects it, and returns Dᵀp over the part.
func (d *dual) ascend(worker, part int, u []float32, step float32) vec.Patch {
	scratch, flow, terms := d.scratch.Of(worker), d.flows[part], scene.Terms(d.parts[part])
	links := d.links.Of(terms)
	d.grid.Gather(scratch[0], u, scene.Touched(terms))
	vec.Ascend(flow.Pair, flow.Pair, scratch[0], &links, vec.SizeOf(terms), step)
	return d.adjoint(worker, part)
}

// adjoint returns Dᵀp over a part, in a worker's scratch space.
func (d *dual) adjoint(worker, part int) vec.Patch {
	out, pixels := d.scratch.Of(worker)[1], d.parts[part]
	d.flows[part].Adjoint(out, pixels.Sub(scene.Terms(pixels).Min))
	return out
}

func (d *dual) clear() {
	for _, flow := range d.flows {
		flow.Across.Clear()
		flow.Down.Clear()
	}
}

func (d *dual) sync(c *codec.Codec) {
	for i, flow := range d.flows {
		size := vec.SizeOf(scene.Terms(d.parts[i]))
		for row := range size.Rows {
			c.Singles(flow.Across.Row(row, size.Cols))
			c.Singles(flow.Down.Row(row, size.Cols))
		}
	}
}
