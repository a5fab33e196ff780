package precondition

import (
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
)

// A barrier stands for the walls at zero in a Local. It pushes each pixel's mean x up by about as much as cutting off
// a normal law would: by 1/x at the wall, and by nothing a few standard deviations away. That is a site of
// expectation propagation (Minka, "Expectation propagation for approximate Bayesian inference", 2001).
type barrier struct {
	*energy.Field
	// mean is where it was last fitted.
	mean, force, curvature []float32
	move                   []float32   // the last step
	products               []vec.Patch // by part
}

func newBarrier(f *energy.Field) *barrier {
	n := f.Pixels()
	b := &barrier{Field: f, mean: make([]float32, n), force: make([]float32, n), curvature: make([]float32, n), move: make([]float32, n)}
	for _, part := range f.Parts {
		b.products = append(b.products, vec.NewTight(part.Size()).Covering(part))
	}
	return b
}

// fit takes each pixel's precision without its wall.
func (b *barrier) fit(precision func(at int) float32) {
	for at, x := range b.mean {
		crowding := x * x * precision(at) / 4
		nearness := 1 / (1 + crowding)
		b.force[at] = -nearness * nearness * nearness / x
		b.curvature[at] = -b.force[at] / x * (1 + 6*crowding*nearness)
	}
}

func (b *barrier) AddProduct(w *energy.Window, c float32) {
	r, product := w.Pixels, b.products[w.Part]
	for row := range r.Rows {
		vec.Product(product.Run(row, r.Dx()), b.Run(b.curvature, row, r.Dx()), w.X.Run(row, r.Dx()))
	}
	w.Add(c, product)
}

func (b *barrier) AddGradient(w *energy.Window, c float32) {
	vec.Copy(b.products[w.Part].Corner(w.Pixels), b.Patch(b.force).Corner(w.Pixels), w.Pixels.Size())
	w.Add(c, b.products[w.Part])
}

func (b *barrier) sync(c *codec.Codec) {
	c.Singles(b.mean)
	for _, x := range b.mean {
		c.Require(x > 0, codec.ErrMalformed)
	}
}

// step moves x down by steps, and bends those that would come near the wall. It adds most
// of the last move, since a star gathers its light only a little at a time (Polyak's heavy ball).
func (b *barrier) step(x, steps []float32) {
	const least, momentum = 1e-9, 0.7
	for at, before := range x {
		step := steps[at] - momentum*b.move[at]
		if fall := float64(step / before); fall > 0.5 {
			x[at] = max(least, before*float32(max(0.2, 0.5*math.Exp(1-2*fall))))
			b.move[at] = 0
		} else {
			x[at], b.move[at] = before-step, -step
		}
	}
}
