package psf

import (
	"math"

	"example.com/carom/blur"
)

// axesDoubt returns a doubt about a volume's PSF whose optical axis seems to be its last, or "".
// Optics blur alike along the two axes across it, so the odd one out is the depth.
func axesDoubt(psf *blur.PSF) string {
	planes, rows, cols := psf.Size()
	if planes == 1 {
		return ""
	}
	var logWidth [3]float64
	for axis, profile := range coreOf(psf).profiles() {
		const ofOnePixel = 1.0 / 12
		logWidth[axis] = math.Log(spreadOf(profile).variance+ofOnePixel) / 2
	}
	// A bead's two lateral widths agree to some 15%. If the array's sides tell the same story, less will do.
	const alike, unlike, unlikeWithSides = 0.15, 0.2, 0.03
	least := unlike
	if planes == rows && rows != cols {
		least = unlikeWithSides
	}
	zy, yx := math.Abs(logWidth[0]-logWidth[1]), math.Abs(logWidth[1]-logWidth[2])
	if yx < least || zy > min(alike, yx/3) {
		return ""
	}
	return "the PSF's axes seem to be in the order x, y, z, as it is alike along the first two and differs along the last: " +
		"unless that is meant, transpose it to z, y, x (planes, rows, columns), with numpy's psf.T for example"
}
