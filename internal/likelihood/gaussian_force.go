package likelihood

import (
	"image"

	"example.com/carom/internal/conv"
	"example.com/carom/internal/energy"
	"example.com/carom/internal/grid"
	"example.com/carom/internal/vec"
)

// A gaussianForce is linear in time. A flip changes its slope by a column of the Hessian.
type gaussianForce struct {
	residuals
	precision float32
	whole     *conv.Convolver // the adjoint, for all the affected observations

	common  vec.Patch       // the column of a pixel that has them all, at a weight of 1
	coupled image.Rectangle // where that column lies, around its pixel
	// inner holds pixels whose column is the common one, and covers only moving pixels.
	inner   image.Rectangle
	adjoint *conv.Convolver
	// odd counts the observations whose weight is not 1, above and to the left of each place.
	odd []int32
}

// NewForce implements energy.Term.
func (g *Gaussian) NewForce(t *energy.Tile) energy.Force {
	adjoint, reached := g.Blur.Adjoint(), g.Blur.Reaches(grid.Pixel(image.Point{}))
	coupled, size := g.Blur.Reads(reached), vec.SizeOf(reached)
	f := &gaussianForce{
		residuals: g.newResiduals(t),
		precision: g.precision(t.Unit),
		coupled:   coupled,
		common:    vec.NewPlane(vec.SizeOf(coupled), vec.Size{}),
		adjoint:   conv.New(adjoint, adjoint.Size, conv.Full),
	}
	f.whole = conv.New(adjoint, f.affected.Size(), conv.Full)
	vec.Copy(f.adjoint.Input(reached), f.spread, size)
	vec.Copy(f.common, f.adjoint.Output(coupled), vec.SizeOf(coupled))
	if f.masked {
		f.odd = make([]int32, (f.affected.Dy()+1)*(f.affected.Dx()+1))
	}
	return f
}

func (f *gaussianForce) Load(l energy.Linear) {
	f.load()
	f.pullBack(l.Force, f.pos)
	f.pullBack(l.Jerk, f.vel)
	if f.masked {
		f.countOdd()
		return
	}
	moving := f.tile.Moving
	f.inner = image.Rectangle{Min: moving.Min.Sub(f.coupled.Min), Max: moving.Max.Sub(f.coupled.Max).Add(image.Pt(1, 1))}
}

// pullBack adds the gradient that some residuals give.
func (f *gaussianForce) pullBack(pixels, observations vec.Patch) {
	input, moving := f.whole.Input(f.affected), f.tile.Moving
	vec.Copy(input, observations.Corner(f.affected), vec.SizeOf(f.affected))
	f.weighAgain(input, f.affected)
	pulled := f.whole.Output(moving)
	for i := range moving.Dy() {
		row := pixels.Corner(moving).Row(i, moving.Dx())
		vec.Blend(row, f.precision, pulled.Row(i, len(row)), 1, row, 0, row)
	}
}

func (f *gaussianForce) countOdd() {
	weights, stride := f.mask(f.affected), f.affected.Dx()+1
	clear(f.odd)
	for i := range f.affected.Dy() {
		var inRow int32
		for j, weight := range weights.Row(i, f.affected.Dx()) {
			if weight != 1 {
				inRow++
			}
			f.odd[(i+1)*stride+j+1] = f.odd[i*stride+j+1] + inRow
		}
	}
}

// hasAll reports whether some observations all exist, at a weight of 1.
func (f *gaussianForce) hasAll(r image.Rectangle) bool {
	if !r.In(f.affected) {
		return false
	}
	if !f.masked {
		return true
	}
	r = r.Sub(f.affected.Min)
	top, bottom := f.odd[r.Min.Y*(f.affected.Dx()+1):], f.odd[r.Max.Y*(f.affected.Dx()+1):]
	return bottom[r.Max.X]-bottom[r.Min.X] == top[r.Max.X]-top[r.Min.X]
}

func (f *gaussianForce) Flipped(l energy.Linear, pixel image.Point, change, t float32) {
	column, r := f.common, f.coupled.Add(pixel)
	if !pixel.In(f.inner) {
		column, r = f.column(pixel)
	}
	vec.Kick(l.Force.Corner(r), l.Jerk.Corner(r), column, vec.SizeOf(r), change*f.precision, t)
}

// column returns any pixel's column over the moving pixels in r. Beyond r it is zero wherever pixels move.
func (f *gaussianForce) column(pixel image.Point) (column vec.Patch, r image.Rectangle) {
	reached, moving := f.Blur.Reaches(grid.Pixel(pixel)), f.tile.Moving
	if f.hasAll(reached) {
		coupled := f.coupled.Add(pixel)
		r = coupled.Intersect(moving)
		return f.common.Covering(coupled).Corner(r), r
	}
	affected := reached.Intersect(f.affected)
	input := f.adjoint.Input(affected)
	vec.Multiply(input, f.spread.Covering(reached).Corner(affected), f.mask(affected), vec.SizeOf(affected))
	f.weighAgain(input, affected)
	r = f.Blur.Reads(affected).Intersect(moving)
	return f.adjoint.Output(r), r
}

func (*gaussianForce) Bounded(image.Point, float32) float32 { return 0 }
