package forward

import (
	"fmt"

	"gonum.org/v1/gonum/mat"
)

// ValueAt returns a number of the model at a pixel: its map's value, or the number itself if the map is nil.
func ValueAt(number float64, values mat.Matrix, row, col int) float64 {
	if values == nil {
		return number
	}
	return values.At(row, col)
}

// A MapError is a fault in a map of the noise, the background or a weight.
type MapError struct{ Name, Fault string }

func (e *MapError) Error() string { return fmt.Sprintf("the map of %s %s", e.Name, e.Fault) }
