package prior

import (
	"image"

	"example.com/carom/internal/grid"
	"example.com/carom/internal/vec"
)

// sharp is a softness that only keeps 0/0 away from the kinks.
const sharp = 1e-30

// sites holds the links and the relative weights of a rectangle of the grid, in the form that the kernels take.
type sites struct {
	*Prior
	bounds       image.Rectangle
	across, down []float32
	weights      []vec.Patch // by norm
	ramp         vec.Ramp
}

// newSites makes room for the pixels in bounds, which are in the caller's coordinates.
func (p *Prior) newSites(bounds image.Rectangle) *sites {
	s := &sites{
		Prior: p, bounds: bounds, ramp: vec.NewRamp(bounds.Dx()),
		across: make([]float32, bounds.Dx()+vec.Lanes), down: make([]float32, bounds.Dy()),
	}
	for _, n := range p.norms {
		weights := vec.Ones(bounds.Dx()).Covering(bounds)
		if n.relative != nil {
			weights = newMap(bounds)
		}
		s.weights = append(s.weights, weights)
	}
	return s
}

func newMap(bounds image.Rectangle) vec.Patch {
	return vec.NewPlane(vec.SizeOf(bounds), vec.Size{}).Covering(bounds)
}

// place puts the origin of those coordinates on the grid.
func (s *sites) place(g grid.Grid, origin image.Point) {
	onGrid := s.bounds.Add(origin)
	g.Cols.Links(s.across, onGrid.Min.X)
	g.Rows.Links(s.down, onGrid.Min.Y)
	for k, n := range s.norms {
		if n.relative != nil {
			g.Gather(s.weights[k].Corner(s.bounds), n.relative, onGrid)
		}
	}
}

// describe sets f to the factors of norm k in r.
func (s *sites) describe(f *vec.Factors, k int, r image.Rectangle) *vec.Factors {
	first := r.Min.Add(s.norms[k].d.Reads.Min).Sub(s.bounds.Min)
	f.Size, f.Across, f.Down = vec.SizeOf(r), s.across[first.X:], s.down[first.Y:]
	f.Inside, f.Weight = s.ramp.Row(r.Dx()), s.weights[k].Corner(r)
	return f
}
