package precondition

import (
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
	// move is the last step, and hold a curvature that only slows the solver.
	move, hold []float32
	products   []vec.Patch // by part
}

func newBarrier(f *energy.Field) *barrier {
	n := f.Pixels()
	b := &barrier{Field: f, mean: make([]float32, n), force: make([]float32, n), curvature: make([]float32, n)}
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

// bend turns steps down from the mean into a move that stays clear of the wall. It adds half of the last move, since a star gathers its
// light only a little at a time (Polyak's heavy ball). A pixel that it stops is held for the next rounds, or else
// its neighbours would make up for a fall that never comes. roots are the inverse roots of the Hessian's diagonal.
func (b *barrier) bend(steps, roots []float32) {
	const least, momentum, release = 1e-9, 0.5, 0.3
	b.Scheduler.Pass(len(steps), func(from, to int) {
		for at := from; at < to; at++ {
			x, step := b.mean[at], steps[at]+momentum*b.move[at]
			if b.move[at], b.hold[at] = step, release*b.hold[at]; step > x/2 {
				step = x - max(least, x*max(0.2, x/(4*step)))
				b.move[at], b.hold[at] = 0, 1/(roots[at]*roots[at])
			}
			steps[at] = step
		}
	})
}
