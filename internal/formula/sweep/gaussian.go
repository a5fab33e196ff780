package sweep

import (
	"example.com/carom/internal/formula/sparse"
	"example.com/carom/internal/numeric/vec"
)

// A gaussian is near the law of a group, given the variables outside it. Standard coordinates,
// z = Lᵀ(x − mean), are in the order of the factor, and mean in that of the group.
type gaussian struct {
	*sparse.Cholesky
	precision, mean []float64
	scratch         []float64
}

func newGaussian(g *group, factor *sparse.Cholesky) *gaussian {
	n := len(g.Moving)
	return &gaussian{factor, make([]float64, len(g.precision)), make([]float64, n), make([]float64, n)}
}

// covariance sets dst to the covariance times x, which may be the same slice.
func (n *gaussian) covariance(dst, x []float64) {
	for k, member := range n.Order {
		n.scratch[k] = x[member]
	}
	n.Solve(n.scratch)
	n.spread(dst, n.scratch)
}

// spread sets dst to L⁻ᵀz.
func (n *gaussian) spread(dst, z []float64) {
	copy(n.scratch, z)
	n.SolveTransposed(n.scratch)
	for k, member := range n.Order {
		dst[member] = n.scratch[k]
	}
}

// fit factorises the precision, and puts the mean a Newton step from a centre.
func (n *gaussian) fit(centre, gradient []float64) {
	n.Factorise(n.precision)
	n.covariance(n.mean, gradient)
	for k, step := range n.mean {
		n.mean[k] = centre[k] - step
	}
}

// standardise sets z to the standard coordinates of a group's variables.
func (n *gaussian) standardise(z []float64, g *group, x []float64) {
	for k, member := range n.Order {
		z[k] = x[g.Moving[member]] - n.mean[member]
	}
	n.MultiplyTransposed(z)
}

// place is the inverse of standardise. It uses the group's position as scratch space.
func (n *gaussian) place(x []float64, g *group, z []float64) {
	n.spread(g.Position(), z)
	vec.AddScaled64(g.Position(), 1, n.mean)
	g.Store(x)
}
