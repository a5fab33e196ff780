package grid

import (
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
)

// Within returns the factors that read r, as seen from the origin, without leaving the grid.
func (g *Grid) Within(r box.Box) box.Box {
	return box.Between(r.Min().Mul(-1), g.Size().Sub(r.Max().Span())).Intersect(g.Bounds())
}

// Differences returns each component of Dx, for the factor at each pixel.
func (g *Grid) Differences(d *vec.Operator, x []float32) (components [][]float32) {
	for k := range d.Components {
		c, out, pixels := &d.Components[k], make([]float32, len(x)), g.Patch(x)
		exists := g.Within(c.Reads())
		for row := range exists.Rows {
			c.Add(g.Run(out, row, exists.Dx()), pixels.From(row), 1)
		}
		components = append(components, out)
	}
	return components
}

// SquaredLengths returns those of some vectors, which are given by their components.
func SquaredLengths(components [][]float32) []float64 {
	squares := make([]float64, len(components[0]))
	for _, component := range components {
		for at, d := range component {
			squares[at] += float64(d) * float64(d)
		}
	}
	return squares
}
