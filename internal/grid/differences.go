package grid

import (
	"image"

	"example.com/carom/internal/vec"
)

// Within returns the factors that read r, as seen from the origin, without leaving the grid.
func (g Grid) Within(r image.Rectangle) image.Rectangle {
	return image.Rectangle{Min: image.Point{}.Sub(r.Min), Max: g.Bounds().Max.Sub(r.Max).Add(image.Pt(1, 1))}.Intersect(g.Bounds())
}

// Differences returns each component of Dx, for the factor at each pixel.
func (g Grid) Differences(d *vec.Operator, x []float32) (components [][]float32) {
	for k := range d.Components {
		c, out := &d.Components[k], make([]float32, len(x))
		exists := g.Within(c.Reads())
		for i := range exists.Dy() {
			c.Add(g.Row(out, exists, i), g.Patch(x).Corner(exists).At(i, 0), 1)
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
