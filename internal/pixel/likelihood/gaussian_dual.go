package likelihood

import (
	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
)

// A gaussianDual needs the observations' dual r only as Hᵀr.
type gaussianDual struct {
	evaluator     *gaussianEvaluator
	pixels        box.Box
	backProjected vec.Patch
	next          energy.Sum
}

func (e *gaussianEvaluator) NewDual(size box.Point) energy.Dual {
	return &gaussianDual{evaluator: e, backProjected: vec.NewTight(size), next: energy.NewSum(box.Pt(size.X, 1, 1))}
}

func (d *gaussianDual) Cover(pixels box.Box) { d.pixels = pixels }

func (d *gaussianDual) Ascend(w *energy.Window, keep, step float32) {
	step /= float32(d.evaluator.norm())
	backProjected, shrink := d.backProjected.Covering(d.pixels), 1/(1+step/d.evaluator.precision)
	d.next.Begin(w.Pixels)
	d.next.Add(shrink*keep, backProjected)
	d.evaluator.addGradientTo(&d.next, w, shrink*step)
	d.next.Store(backProjected)
}

func (d *gaussianDual) AddAdjoint(s *energy.Sum, c float32) {
	s.Add(c, d.backProjected.Covering(d.pixels))
}

func (d *gaussianDual) Clear() { d.backProjected.Clear() }

func (d *gaussianDual) Sync(c *codec.Codec) { c.Singles(d.backProjected.Rest()) }
