package grid

import (
	"image"

	"example.com/carom/internal/vec"
)

// Within returns the factors that read r, as seen from the origin, without leaving the grid.
func (g Grid) Within(r image.Rectangle) image.Rectangle {
	return image.Rectangle{Min: image.Point{}.Sub(r.Min), Max: g.Bounds().Max.Sub(r.Max).Add(image.Pt(1, 1))}.Intersect(g.Bounds())
}

// AddSquares adds share·|Dx|² to dst, for the factor at each pixel.
func (g Grid) AddSquares(dst []float64, share float64, d *vec.Operator, x []float32) {
	pixels, room := g.Patch(x), make([]float32, g.Cols.Pixels)
	for k := range d.Components {
		c := &d.Components[k]
		exists := g.Within(c.Reads())
		for i := exists.Min.Y; i < exists.Max.Y; i++ {
			differences, out := room[:exists.Dx()], dst[g.Index(image.Pt(exists.Min.X, i)):]
			clear(differences)
			c.Add(differences, pixels.At(i, exists.Min.X), 1)
			for j, difference := range differences {
				out[j] += share * float64(difference) * float64(difference)
			}
		}
	}
}
