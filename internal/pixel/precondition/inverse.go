package precondition

import (
	"context"
	"math"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/spectral"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/grid"
)

// An inverse is near that of a Solver's Hessian. It is R·F·R, where R is the inverse root of the Hessian's diagonal,
// and F the covariance of a stationary Gaussian with the PSF's spectrum, scaled to a diagonal of 1.
// Under a narrow PSF and a prior that is not stiff, two steps without F cost as much as one with it, and gain more.
type inverse struct {
	*grid.Passes
	spectrum *Surrogate
	// roots holds the diagonal until it is fitted.
	roots  []float32
	filter *spectral.Filter // the surrogate's, whose gains it replaces, or nil
	// steps is how many conjugate gradients should take in a round.
	steps int
}

func (v *inverse) fit(c *cells, round int) {
	const narrow = 0.02 // Σh², which is the inverse of the PSF's area
	const stiff = 20    // the prior's diagonal, over the data's precision
	v.Pass(len(v.roots), func(from, to int) {
		for at := from; at < to; at++ {
			v.roots[at] = 1 / grid.Sqrt(v.roots[at])
		}
	})
	if round&(round-1) != 0 { // the curvatures settle
		return
	}
	g, curvatures := v.spectrum, c.typical(0.3)
	stiffness := c.diagonal(curvatures)
	if stiffness < stiff && g.concentration >= narrow {
		v.filter, v.steps = nil, 9
		return
	}
	// F is far off wherever a stiff prior varies.
	v.filter, v.steps = g.filter, 6+int(min(100, math.Sqrt(stiffness)))
	diagonal, listed := g.concentration+stiffness, g.sideways()
	v.filter.SetGain(func(at box.Point) complex128 {
		l := (at.Z-listed.Min().Z)*listed.Dx() + at.X - listed.Min().X
		laplacian := g.down[at.Y] + g.across[l]
		return complex(diagonal/(float64(g.power[at.Y*len(g.across)+l])+curvatures[0]+laplacian*(curvatures[1]+laplacian*curvatures[2])), 0)
	})
}

func (v *inverse) apply(ctx context.Context, dst, x []float32) (err error) {
	scale := func(x []float32) {
		v.Pass(len(dst), func(from, to int) { vec.Product(dst[from:to], v.roots[from:], x[from:]) })
	}
	if scale(x); v.filter != nil {
		err = v.filter.Convolve(ctx, v.Patch(dst), v.Bounds(), v.Patch(dst), v.Bounds())
	}
	scale(dst)
	return err
}
