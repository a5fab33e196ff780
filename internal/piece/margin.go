package piece

import (
	"cmp"
	"math"

	"example.com/carom/blur"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/restore"
)

// Margin returns how far, in observations, a pixel must be from a cut to be unaffected by it.
func Margin(fit *restore.Fit) (m box.Point) {
	bin, maps := max(1, fit.Upsample), fit.Maps
	sigma, read := picture.Typical(fit.Sigma, maps.Sigma), picture.Typical(fit.ReadNoise, maps.ReadNoise)
	light := max(fit.Gain/2, picture.Typical(0, fit.Observed)-fit.Offset)
	for _, weights := range fit.PSF.Channels {
		psf, _ := blur.NewVolumePSF(weights, max(1, fit.PSF.Planes)) // the fit was made with it
		m = m.Max(precondition.Typical{
			PSF: psf, Sigma: float64(bin) * math.Sqrt(sigma*sigma+read*read+fit.Gain*light) / cmp.Or(picture.Typical(1, maps.Exposure), 1), Aspect: fit.Aspect,
			Alpha: picture.Typical(fit.Alpha, maps.Alpha), Beta: picture.Typical(fit.Beta, maps.Beta), L1: picture.Typical(fit.L1, maps.L1),
		}.Margin())
	}
	if fit.Prior == restore.Adaptive { // a weight depends on those around it
		const windows = 8
		m = m.Add(box.Pt(windows, windows, int(math.Ceil(windows/max(1, fit.Aspect)))))
	}
	if fit.Aspect == 0 {
		m.Z = 0
	}
	return picture.Coarser(m, bin)
}
