package prior

import (
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/grid"
)

// sharp is a softness that only keeps 0/0 away from the kinks.
const sharp = 1e-30

// sites holds the links and the relative weights of a box of the grid, in the form that the kernels take.
type sites struct {
	*Prior
	bounds             box.Box
	across, down, deep []float32
	weights            []vec.Patch // by norm
	forms              []vec.Form
	ramp               vec.Ramp
}

// newSites makes room for the pixels in bounds, which are in the caller's coordinates. If varied
// is set, it has room for a map of every weight.
func (p *Prior) newSites(bounds box.Box, varied bool) *sites {
	s := &sites{
		Prior: p, bounds: bounds, ramp: vec.NewRamp(bounds.Dx()),
		across: make([]float32, bounds.Dx()+vec.Lanes), down: make([]float32, bounds.Dy()), deep: make([]float32, bounds.Dz()),
	}
	for _, n := range p.norms {
		weights, form := vec.Ones(bounds.Dx()), vec.Even
		switch {
		case n.edges != nil:
			weights, form = vec.NewOrientedWeights(bounds.Dy(), bounds.Dx()), vec.Oriented
		case n.relative != nil || varied:
			weights, form = vec.NewPadded(bounds.Size(), box.Point{}), vec.Weighted
		}
		s.weights, s.forms = append(s.weights, weights.Covering(bounds)), append(s.forms, form)
	}
	return s
}

// place puts the origin of those coordinates on the grid.
func (s *sites) place(g *grid.Grid, origin box.Point) {
	onGrid := s.bounds.Add(origin)
	g.Cols.Links(s.across, onGrid.Min().X)
	g.Rows.Links(s.down, onGrid.Min().Y)
	g.Planes.Links(s.deep, onGrid.Min().Z)
	for k, n := range s.norms {
		if n.relative != nil {
			s.gather(k, g, onGrid, n.relative, n.edges)
		}
	}
}

func (s *sites) gather(k int, g *grid.Grid, onGrid box.Box, weights []float32, edges [][]float32) {
	corner := s.weights[k].Corner(s.bounds)
	g.Gather(corner, weights, onGrid)
	for c, component := range edges {
		g.Gather(corner.Edge(c), component, onGrid)
	}
}

// describe sets f to the factors of norm k in r.
func (s *sites) describe(f *vec.Factors, k int, r box.Box) *vec.Factors {
	first := r.Min().Add(s.norms[k].d.Reads.Min()).Sub(s.bounds.Min())
	f.Size, f.Across, f.Down, f.Deep = r.Size(), s.across[first.X:], s.down[first.Y:], s.deep[first.Z:]
	f.Inside, f.Weight, f.Form = s.ramp.Row(r.Dx()), s.weights[k].Corner(r), s.forms[k]
	return f
}
