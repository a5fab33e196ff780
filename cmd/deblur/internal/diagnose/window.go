package diagnose

import (
	"fmt"

	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
)

// A Window is the part of a picture that some array covers.
type Window struct {
	box.Box
	Volume bool
}

// Place names a pixel of the array, whose line is counted on through the planes, by where it lies in the picture.
func (w Window) Place(line, col int) string {
	at := w.Min().Add(box.Pt(col, line%w.Dy(), line/w.Dy()))
	if w.Volume {
		return fmt.Sprintf("plane %d, row %d, column %d", at.Z, at.Y, at.X)
	}
	return fmt.Sprintf("row %d, column %d", at.Y, at.X)
}

// Whole returns the window that is all of a picture.
func Whole(s imageio.Shape) Window {
	return Window{box.Sized(box.Pt(s.Cols, s.Rows, max(1, s.Planes))), s.Planes > 1}
}
