package prior

import (
	"math"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
)

// A force has no linear part. It works its derivative out whenever Zig-Zag asks.
type force struct {
	*sites
	tile    *energy.Tile
	scales  []float32 // the norms' typical weights, in the tile's unit
	factors vec.Factors
}

// NewForce implements energy.Evaluator.
func (p *Prior) NewForce(t *energy.Tile) energy.Force {
	f := &force{sites: p.newTileSites(t), tile: t}
	for _, n := range p.norms {
		f.scales = append(f.scales, float32(n.Typical*t.Unit))
	}
	return f
}

func (f *force) Load(energy.Linear) { f.place(&f.tile.Grid, f.tile.Origin) }

func (*force) Flipped(energy.Linear, box.Point, float32, float32) {}

func (f *force) Bounded(pixel box.Point, t float32) (sum float32) {
	for k, scale := range f.scales {
		if n := &f.norms[k]; n.derivative != nil && n.relative == nil {
			sum += scale * n.derivative(f.sites, f.tile, pixel, t)
		} else {
			sum += scale * f.derivative(k, pixel, t)
		}
	}
	return sum
}

// derivative follows the operator's table, so it serves any norm.
func (f *force) derivative(k int, pixel box.Point, t float32) (sum float32) {
	d := f.norms[k].d
	for _, touch := range d.Touches {
		factor := pixel.Sub(touch.At)
		f.describe(&f.factors, k, box.Pixel(factor))
		pos, vel := f.tile.Pos.From(factor), f.tile.Vel.From(factor)
		u, coefficients := vec.Vector{}, touch.Coefficients
		for c := range d.Components {
			if d.Exists(c, &f.factors) {
				u[c] = d.Components[c].At(pos) + t*d.Components[c].At(vel)
			}
		}
		if f.factors.Form == vec.Oriented {
			var s vec.Vector
			for c := range d.Components {
				s[c] = f.factors.Weight.Edge(c).First()
			}
			u.Orient(&s)
			coefficients.Orient(&s)
		}
		sum += f.factors.Weight.First() * u.Dot(&coefficients) / length(u.Dot(&u))
	}
	return sum
}

func length(squared float32) float32 { return float32(math.Sqrt(float64(squared + sharp))) }
