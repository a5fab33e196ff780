package storage

import (
	"image"
	"image/color"
)

// InterpolateChroma converts a picture whose corner is at the origin. Along an axis on which the chroma has half the samples, a pixel takes
// ¾ of the nearest one and ¼ of the next, as in libjpeg and libwebp. Package image would repeat them in blocks.
func InterpolateChroma(m *image.YCbCr, toRGB func(y, cb, cr uint8) (r, g, b uint8)) *image.RGBA {
	ratio, size := m.SubsampleRatio, m.Rect.Size()
	across := ratio == image.YCbCrSubsampleRatio420 || ratio == image.YCbCrSubsampleRatio422
	down := ratio == image.YCbCrSubsampleRatio420 || ratio == image.YCbCrSubsampleRatio440
	// next returns a pixel that has the next nearest sample.
	next := func(halved bool, at, length int) int {
		if !halved {
			return at
		}
		return max(0, min(length-1, at-1+at%2*2))
	}
	out := image.NewRGBA(m.Rect)
	for i := range size.Y {
		for j := range size.X {
			i2, j2 := next(down, i, size.Y), next(across, j, size.X)
			nearest, beside, above, diagonal := m.COffset(j, i), m.COffset(j2, i), m.COffset(j, i2), m.COffset(j2, i2)
			mix := func(c []uint8) uint8 {
				return uint8((9*int(c[nearest]) + 3*int(c[beside]) + 3*int(c[above]) + int(c[diagonal]) + 8) / 16)
			}
			r, g, b := toRGB(m.Y[m.YOffset(j, i)], mix(m.Cb), mix(m.Cr))
			out.SetRGBA(j, i, color.RGBA{R: r, G: g, B: b, A: 0xff})
		}
	}
	return out
}
