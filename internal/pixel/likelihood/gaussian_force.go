package likelihood

import (
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
)

// A gaussianForce is linear in time. A flip changes its slope by a column of the Hessian.
type gaussianForce struct {
	residuals
	precision float32
	whole     tilePass // the adjoint, for all the affected observations

	common  vec.Patch // under a convolution, the column of a pixel that has them all, at a weight of 1
	coupled box.Box   // where that column lies, around its pixel
	// inner holds pixels whose column is the common one, and covers only moving pixels.
	inner   box.Box
	adjoint tilePass
	// irregular is each plane's summed-area table of the observations whose weight is not 1.
	irregular []int32
}

// NewForce implements energy.Evaluator.
func (e *gaussianEvaluator) NewForce(t *energy.Tile) energy.Force {
	reached := e.Reach.Touching(box.Pixel(box.Point{}))
	f := &gaussianForce{residuals: e.newResiduals(t, conv.Valid), precision: e.precision, coupled: e.Reach.Reads(reached)}
	f.whole, f.adjoint, f.common = f.newAdjoint(f.affected.Size()), f.newAdjoint(reached.Size()), vec.NewPadded(f.coupled.Size(), box.Point{})
	vec.Copy(f.adjoint.Input(reached), f.spread(box.Point{}), reached.Size())
	vec.Copy(f.common, f.adjoint.Output(f.coupled), f.coupled.Size())
	if f.masked {
		f.irregular = make([]int32, f.tableShape().Count())
	}
	return f
}

func (f *gaussianForce) Load(l energy.Linear) {
	f.load()
	f.backProject(l.Force, f.pos)
	f.backProject(l.Jerk, f.vel)
	if f.masked {
		f.countIrregular()
	} else if moving := f.tile.Moving; f.Stationary {
		f.inner = box.Between(moving.Min().Sub(f.coupled.Min()), moving.Max().Sub(f.coupled.Max().Span()))
	}
}

// backProject adds the gradient that some residuals give.
func (f *gaussianForce) backProject(pixels, observations vec.Patch) {
	input, moving := f.whole.Input(f.affected), f.tile.Moving
	vec.Copy(input, observations.Corner(f.affected), f.affected.Size())
	f.weighAgain(input, f.affected)
	backProjected := f.whole.Output(moving).Covering(moving)
	for first := range moving.Rows {
		row := pixels.Run(first, moving.Dx())
		vec.Blend(row, f.precision, backProjected.Run(first, len(row)), 1, row, 0, row)
	}
}

func (f *gaussianForce) tableShape() box.Point { return f.affected.Size().Add(box.Pt(1, 1, 0)) }

func (f *gaussianForce) countIrregular() {
	weights, shape := f.mask(f.affected), f.tableShape()
	clear(f.irregular)
	for row := range box.Sized(f.affected.Size()).Rows {
		var inRow int32
		above := f.irregular[shape.Index(row)+1:]
		for j, weight := range weights.Run(row, f.affected.Dx()) {
			if weight != 1 {
				inRow++
			}
			above[shape.X+j] = above[j] + inRow
		}
	}
}

// hasAll reports whether some observations all exist, at a weight of 1.
func (f *gaussianForce) hasAll(r box.Box) bool {
	if !r.In(f.affected) {
		return false
	}
	if !f.masked {
		return true
	}
	shape := f.tableShape()
	for plane := range r.Dz() {
		top := f.irregular[shape.Index(r.Min().Sub(f.affected.Min()).Add(box.Point{Z: plane})):]
		if bottom := top[r.Dy()*shape.X:]; bottom[r.Dx()]-bottom[0] != top[r.Dx()]-top[0] {
			return false
		}
	}
	return true
}

func (f *gaussianForce) Flipped(l energy.Linear, pixel box.Point, change, t float32) {
	column, r := f.common, f.coupled.Add(pixel)
	if !pixel.In(f.inner) {
		column, r = f.column(pixel)
	}
	vec.Kick(l.Force.Corner(r), l.Jerk.Corner(r), column, r.Size(), change*f.precision, t)
}

// column returns any pixel's column over the moving pixels in r. Beyond r it is zero wherever pixels move.
func (f *gaussianForce) column(pixel box.Point) (column vec.Patch, r box.Box) {
	reached, moving := f.Reach.Touching(box.Pixel(pixel)), f.tile.Moving
	if f.Stationary && f.hasAll(reached) {
		coupled := f.coupled.Add(pixel)
		r = coupled.Intersect(moving)
		return f.common.Covering(coupled).Corner(r), r
	}
	affected := reached.Intersect(f.affected)
	input := f.adjoint.Input(affected)
	vec.Multiply(input, f.spread(pixel).Covering(reached).Corner(affected), f.mask(affected), affected.Size())
	f.weighAgain(input, affected)
	r = f.Reach.Reads(affected).Intersect(moving)
	return f.adjoint.Output(r), r
}

func (*gaussianForce) Bounded(box.Point, float32) float32 { return 0 }
