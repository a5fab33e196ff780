package forward

import (
	"fmt"

	"example.com/carom/internal/numeric/box"
)

// MostBin is the longest side of a cell.
const MostBin = 16

// LeastImage returns the size of the least image that a PSF does not dwarf.
func LeastImage(psf box.Point) box.Point {
	// A PSF of a modest size is cheap enough to allow with any image.
	least := func(length, modest int) int {
		if length <= modest {
			return 0
		}
		return (length + 1) / 2
	}
	return box.Pt(least(psf.X, 129), least(psf.Y, 129), least(psf.Z, 65))
}

// CheckSizes refuses a PSF that dwarfs its image.
func CheckSizes(image, psf box.Point) error {
	if image.Max(LeastImage(psf)) != image {
		return fmt.Errorf("the PSF is %s, over twice the size of the %s image: crop it, or check that the two are not swapped",
			describe(psf), describe(image))
	}
	return nil
}

func describe(size box.Point) string {
	if size.Z > 1 {
		return fmt.Sprintf("%d×%d×%d", size.Z, size.Y, size.X)
	}
	return fmt.Sprintf("%d×%d", size.Y, size.X)
}
