package prior

import (
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
)

// A dual is a vector for each factor, no longer than its relative weight.
type dual struct {
	*sites
	flows   []vec.Flow
	factors box.Box
	// steps share a step out among the norms, in proportion to how hard each pulls.
	steps []float32
}

func (e *evaluator) NewDual(size box.Point) energy.Dual {
	d := &dual{sites: e.sites(), flows: e.newFlows(e.limits.Reach.Touching(box.Sized(size)).Size())}
	for _, n := range e.norms {
		d.steps = append(d.steps, float32(1/math.Sqrt(referenceGain*n.gain())))
	}
	return d
}

func (d *dual) Cover(pixels box.Box) { d.factors = d.limits.Reach.Touching(pixels) }

func (d *dual) Ascend(w *energy.Window, keep, step float32) {
	var f vec.Factors
	factors := d.limits.Reach.Touching(w.Pixels)
	for k, flow := range d.flows {
		d.norms[k].d.Ascend(flow.From(factors.Min().Sub(d.factors.Min())), w.X.Corner(factors), d.describe(&f, k, factors), keep, step*d.steps[k])
	}
}

func (d *dual) AddAdjoint(s *energy.Sum, c float32) {
	for k, flow := range d.flows {
		d.norms[k].addAdjoint(s, c*d.share(k), flow, d.factors.Min())
	}
}

func (d *dual) Clear() {
	for _, flow := range d.flows {
		flow.Clear()
	}
}

func (d *dual) Sync(c *codec.Codec) {
	for k, flow := range d.flows {
		for row := range box.Sized(d.factors.Size()).Rows {
			for component := range d.norms[k].d.Components {
				c.Singles(flow.Component(component).Run(row, d.factors.Dx()))
			}
		}
	}
}
