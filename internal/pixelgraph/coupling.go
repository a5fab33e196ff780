package pixelgraph

import (
	"image"

	"example.com/carom/internal/conv"
	"example.com/carom/internal/vec"
)

// A coupling supplies the columns of HᵀH, with only the observations that exist in H.
type coupling struct {
	tile    *tile
	spread  vec.Patch       // a pixel's weights in the observations that it reaches
	common  vec.Patch       // the column of a pixel that has them all
	coupled image.Rectangle // where that column lies, around its pixel
	// inner holds pixels whose column is the common one, and covers only moving pixels.
	inner   image.Rectangle
	adjoint *conv.Convolver
	// missing counts the missing observations above and to the left of each place.
	missing []int32
}

func pixel(p image.Point) image.Rectangle { return image.Rectangle{Min: p, Max: p.Add(diagonal)} }

func newCoupling(t *tile) *coupling {
	adjoint := t.stencil.Adjoint()
	reached := t.stencil.Reaches(pixel(image.Point{}))
	coupled, size := t.stencil.Reads(reached), vec.SizeOf(reached)
	c := &coupling{
		tile:    t,
		coupled: coupled,
		spread:  vec.NewPlane(size, vec.Size{}),
		common:  vec.NewPlane(vec.SizeOf(coupled), vec.Size{}),
		adjoint: conv.New(adjoint, adjoint.Size, conv.Full),
	}
	for i := range size.Rows {
		vec.Narrow(c.spread.Row(i, size.Cols), adjoint.Weights[i*size.Cols:][:size.Cols], 0, 1)
	}
	vec.Copy(c.adjoint.Input(reached), c.spread, size)
	vec.Copy(c.common, c.adjoint.Output(coupled), vec.SizeOf(coupled))
	if !t.complete {
		c.missing = make([]int32, (t.felt.Dy()+1)*(t.felt.Dx()+1))
	}
	return c
}

func (c *coupling) load() {
	t := c.tile
	if t.complete {
		c.inner = image.Rectangle{Min: t.moving.Min.Sub(c.coupled.Min), Max: t.moving.Max.Sub(c.coupled.Max).Add(diagonal)}
		return
	}
	seen, stride := t.seen.Corner(t.felt), t.felt.Dx()+1
	clear(c.missing)
	for i := range t.felt.Dy() {
		var inRow int32
		for j, s := range seen.Row(i, t.felt.Dx()) {
			inRow += 1 - int32(s)
			c.missing[(i+1)*stride+j+1] = c.missing[i*stride+j+1] + inRow
		}
	}
}

func (c *coupling) hasAll(r image.Rectangle) bool {
	t := c.tile
	if !r.In(t.felt) {
		return false
	}
	if t.complete {
		return true
	}
	r = r.Sub(t.felt.Min)
	top, bottom := c.missing[r.Min.Y*(t.felt.Dx()+1):], c.missing[r.Max.Y*(t.felt.Dx()+1):]
	return bottom[r.Max.X]-bottom[r.Min.X] == top[r.Max.X]-top[r.Min.X]
}

// of returns a pixel's column over the moving pixels in r. Beyond r it is zero
// wherever pixels move.
func (c *coupling) of(p image.Point) (column vec.Patch, r image.Rectangle) {
	if p.In(c.inner) {
		return c.common, c.coupled.Add(p)
	}
	return c.workOut(p)
}

// workOut serves any pixel: one near the tile's edge, or in a scene with missing observations.
func (c *coupling) workOut(p image.Point) (column vec.Patch, r image.Rectangle) {
	t := c.tile
	reached := t.stencil.Reaches(pixel(p))
	if c.hasAll(reached) {
		coupled := c.coupled.Add(p)
		r = coupled.Intersect(t.moving)
		return c.common.Corner(r.Sub(coupled.Min)), r
	}
	felt := reached.Intersect(t.felt)
	vec.Multiply(c.adjoint.Input(felt), c.spread.Corner(felt.Sub(reached.Min)), t.mask(felt), vec.SizeOf(felt))
	r = t.stencil.Reads(felt).Intersect(t.moving)
	return c.adjoint.Output(r), r
}
