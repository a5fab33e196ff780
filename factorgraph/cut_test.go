package factorgraph

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/carom/internal/parallel"
)

type flat struct{}

func (flat) Value([]float64) float64    { return 0 }
func (flat) Gradient(grad, _ []float64) { clear(grad) }
func (flat) Lipschitz() float64         { return 1 }

func cutsOf(t *testing.T, g *Graph, size int) (*structure, []*cut) {
	s, err := g.structure()
	if err != nil {
		t.Fatal(err)
	}
	cuts, err := s.cuts(t.Context(), parallel.NewScheduler(2), size)
	if err != nil {
		t.Fatal(err)
	}
	return s, cuts
}

func TestCutsKeepTilesApartAndMoveEveryVariable(outer *testing.T) {
	rapid.Check(outer, func(t *rapid.T) {
		g := new(Graph)
		x := g.Variables(rapid.IntRange(1, 200).Draw(t, "variables"))
		for _, variables := range rapid.SliceOfN(rapid.SliceOfN(rapid.SampledFrom(x), 1, 3), 0, 250).Draw(t, "factors") {
			g.Add(flat{}, Inputs(variables)...)
		}
		s, cuts := cutsOf(outer, g, rapid.IntRange(1, 50).Draw(t, "size"))
		moves := make([]bool, len(x))
		for _, c := range cuts {
			for tile, m := range c.tiles {
				for _, variable := range m.moving {
					moves[variable] = true
					for _, l := range s.linksOf(variable) {
						if !slices.Contains(m.factors, l.factor) {
							t.Fatalf("tile %d lacks factor %d", tile, l.factor)
						}
					}
				}
				for _, f := range m.factors {
					for _, term := range s.termsOfFactor(&s.nodes[f]) {
						if other := c.tileOf[term.variable]; other != isHeld && int(other) != tile {
							t.Fatalf("factor %d is in tiles %d and %d", f, tile, other)
						}
					}
				}
			}
		}
		if i := slices.Index(moves, false); i >= 0 {
			t.Fatalf("variable %d never moves", i)
		}
	})
}

func TestAGridIsCutAndADenseGraphIsNot(t *testing.T) {
	const side = 128
	grid, dense := new(Graph), new(Graph)
	x := grid.Variables(side * side)
	for i := range x {
		grid.Add(flat{}, x[i], x[(i+1)%len(x)])
		grid.Add(flat{}, x[i], x[(i+side)%len(x)])
	}
	_, cuts := cutsOf(t, grid, 0)
	for k, c := range cuts {
		if len(c.tiles) < 12 || len(c.held) > len(x)/8 {
			t.Errorf("cut %d of the grid has %d tiles, and holds %d variables", k, len(c.tiles), len(c.held))
		}
	}
	dense.Add(flat{}, Inputs(dense.Variables(3000))...)
	_, cuts = cutsOf(t, dense, 0)
	for _, c := range cuts {
		if len(c.tiles) != 1 || len(c.held) != 0 {
			t.Errorf("a dense graph has %d tiles, and holds %d variables", len(c.tiles), len(c.held))
		}
	}
}
