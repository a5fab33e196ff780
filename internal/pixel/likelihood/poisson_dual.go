package likelihood

import (
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
)

// A poissonDual has a value for each observation that a part reaches, which tends to the energy's derivative by its
// mean (Chambolle and Pock, "A first-order primal-dual algorithm for convex problems with applications to imaging", 2011).
type poissonDual struct {
	evaluator             *poissonEvaluator
	pixels                box.Box
	values, backProjected vec.Patch
}

func (e *poissonEvaluator) NewDual(size box.Point) energy.Dual {
	return &poissonDual{evaluator: e, values: vec.NewTight(size.Add(e.Reach.Span()).Min(e.field.ReachedSize(e.Model))), backProjected: vec.NewTight(size)}
}

func (d *poissonDual) Cover(pixels box.Box) { d.pixels = pixels }

func (d *poissonDual) Ascend(w *energy.Window, keep, step float32) {
	e := d.evaluator
	means, part := e.means.residual(w, 1), &e.means.parts[w.Part]
	exposure, sigma, cols := float64(e.exposure), float64(step)/e.means.norm(), part.reached.Dx()
	for row := range box.Sized(part.reached.Size()).Rows {
		values, counts := d.values.Run(row, cols), e.counts[w.Part].Run(row, cols)
		for j, mean := range means.Run(row, cols) {
			gap := float64(keep*values[j]) + sigma*float64(mean) - exposure
			values[j] = float32(exposure + (gap-math.Sqrt(gap*gap+4*sigma*float64(counts[j])))/2)
		}
	}
	vec.Multiply(means, d.values, part.weights, part.reached.Size()) // that is the adjoint's input
	vec.Copy(d.backProjected, e.means.passes(w).adjoint.Output(w.Pixels), w.Pixels.Size())
}

func (d *poissonDual) AddAdjoint(s *energy.Sum, c float32) {
	s.Add(c, d.backProjected.Covering(d.pixels))
}

func (d *poissonDual) Clear() { d.values.Clear() }

func (d *poissonDual) Sync(c *codec.Codec) { c.Singles(d.values.Rest()) }
