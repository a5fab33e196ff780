package forward

import "fmt"

// MostBin is the longest side of a cell.
const MostBin = 16

// CheckSizes refuses a PSF that dwarfs its image.
func CheckSizes(rows, cols, psfRows, psfCols int) error {
	const modest = 129 // a PSF of up to this side is cheap enough to allow with any image
	if psfRows > max(modest, 2*rows) || psfCols > max(modest, 2*cols) {
		return fmt.Errorf("the PSF is %d×%d, over twice the size of the %d×%d image: crop it, or check that the two are not swapped",
			psfRows, psfCols, rows, cols)
	}
	return nil
}

// A MapError is a fault in a map of the noise, the background or a weight.
type MapError struct{ Name, Fault string }

func (e *MapError) Error() string { return fmt.Sprintf("the map of %s %s", e.Name, e.Fault) }
