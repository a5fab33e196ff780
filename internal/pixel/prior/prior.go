// Package prior holds the regularisers of an image's energy. Each is a [Norm]: at every
// pixel, a weight times the length of a few differences. A [Prior] joins them in one term,
// so that they share their clocks, and one bounce does the work of several.
package prior

import (
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
)

// A Norm is Σ w·|Dx| over the pixels.
type Norm struct {
	Weight
	d *vec.Operator
	// edge, if set, lets the norm follow edges. It is as firstEdge.
	edge func(down, across float64) [3]float64
	// derivative, if set, is a fast path for that of a norm whose weight is 1 throughout.
	derivative func(s *sites, t *energy.Tile, pixel box.Point, now float32) float32
}

// gain bounds the squared norm of D.
func (n *Norm) gain() (sum float64) {
	for _, c := range n.d.Components {
		sum += math.Pow(size(c), 2)
	}
	return sum
}

// size returns the sum of a component's absolute coefficients.
func size(c vec.Component) (sum float64) {
	for _, coefficient := range c.Taps {
		sum += math.Abs(float64(coefficient))
	}
	return sum
}

// Absolute reports whether a constant image has a norm.
func (n Norm) Absolute() bool { return n.d.Components[0].Minus == nil }

// steepest bounds the derivative by one pixel: each factor gives at most the length of that pixel's coefficients.
func (n *Norm) steepest() (sum float64) {
	for _, touch := range n.d.Touches {
		sum += math.Sqrt(touch.Squared())
	}
	return sum * n.Typical * n.heaviest
}

// referenceGain is total variation's. Weights are compared by what it would need to pull as hard.
const referenceGain = 8

// A Prior is a sum of norms. It implements energy.Term.
type Prior struct {
	norms  []Norm
	limits energy.Limits
}

// New returns the sum of the norms that have a weight, which at least one must. A volume's have no edges.
func New(g grid.Grid, norms ...Norm) *Prior {
	p := new(Prior)
	for _, n := range norms {
		if g.Volume() {
			n.d, n.derivative = n.d.InVolume(g.Aspect), nil
		}
		if n.Typical > 0 {
			p.norms = append(p.norms, n)
			p.limits.Reach = p.limits.Reach.Union(grid.ReachOf(n.d.Reads))
			p.limits.Steepest += n.steepest()
			p.limits.Weight += n.Typical * math.Sqrt(n.gain()/referenceGain)
			p.limits.Absolute = p.limits.Absolute || n.Absolute()
		}
	}
	return p
}

// Limits implements energy.Term.
func (p *Prior) Limits() energy.Limits { return p.limits }

// Outline implements energy.Term.
func (p *Prior) Outline(o *energy.Outline) {
	for _, n := range p.norms {
		o.Norms = append(o.Norms, energy.Norm{D: n.d, Weight: n.Typical})
		o.Uneven = o.Uneven || n.relative != nil
	}
}

// Fingerprint implements energy.Term.
func (p *Prior) Fingerprint(c *codec.Codec) {
	for _, n := range p.norms {
		c.Match(n.gain(), n.Typical, float64(len(n.relative)))
		c.Singles(n.relative)
		for _, component := range n.edges {
			c.Singles(component)
		}
	}
}

// newFlows returns a flow for each norm, for up to so many factors.
func (p *Prior) newFlows(factors box.Point) (flows []vec.Flow) {
	for _, n := range p.norms {
		flows = append(flows, n.d.NewFlow(factors, p.limits.Reach.Span()))
	}
	return flows
}

// share returns a norm's weight over the prior's.
func (p *Prior) share(k int) float32 { return float32(p.norms[k].Typical / p.limits.Weight) }

// addAdjoint adds c·Dᵀp to a sum, for a flow whose first factor is at corner.
func (n *Norm) addAdjoint(s *energy.Sum, c float32, flow vec.Flow, corner box.Point) {
	dst, x, y := s.Fuse()
	n.d.Diverge(dst, s.Pixels.Size(), x.C, x.Patch, y.C, y.Patch, c, flow.From(s.Pixels.Min().Sub(corner)))
}
