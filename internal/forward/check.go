package forward

import (
	"fmt"

	"example.com/carom/internal/box"
)

// MostBin is the longest side of a cell.
const MostBin = 16

// CheckSizes refuses a PSF that dwarfs its image.
func CheckSizes(image, psf box.Point) error {
	modest := box.Pt(129, 129, 65) // a PSF of up to this size is cheap enough to allow with any image
	if psf.Min(modest.Max(image.Mul(2))) != psf {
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
