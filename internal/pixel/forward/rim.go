package forward

import "example.com/carom/internal/numeric/box"

// A Rim limits the pixels that a free boundary adds on each side of the frame: so many planes, and so many rows and
// columns. Zero is no limit. Beyond it the picture is taken as zero in a field's units: dark if the pixels have walls or
// a weight on their size, and otherwise at the observations' mean. The rim's own pixels then stand in for the light from further out.
type Rim struct {
	Planes int `json:"planes,omitzero"`
	Pixels int `json:"pixels,omitzero"`
}

const (
	// smallCanvas is a number of unknowns that is cheap enough to keep its whole rim, whatever the frame.
	smallCanvas = 1 << 18
	// mostGrowth is otherwise the most unknowns for each pixel of the frame. docs/design.md measures its effect.
	mostGrowth = 2
	// A rim keeps at least so many planes and pixels. Below that the error rises fast, and a PSF that ends within them is cheap.
	fewestPlanes, fewestPixels = 10, 20
)

// SuitableRim returns the widest that does not multiply the unknowns, if that is not too thin. It keeps the same share of the PSF's reach along every axis.
func SuitableRim(frame, psf box.Point) (r Rim) {
	const shares = 256
	most := max(smallCanvas, mostGrowth*frame.Count())
	for share := shares; share > 0 && r.Around(frame, psf).Count() > most; share-- {
		r = Rim{max(fewestPlanes, psf.Z/2*share/shares), max(fewestPixels, max(psf.X, psf.Y)/2*share/shares)}
	}
	return r.For(psf)
}

// For drops the limits that a PSF does not reach beyond.
func (r Rim) For(psf box.Point) Rim {
	if r.Planes >= psf.Z/2 {
		r.Planes = 0
	}
	if r.Pixels >= max(psf.X, psf.Y)/2 {
		r.Pixels = 0
	}
	return r
}

// Around returns the size of a frame with its rim.
func (r Rim) Around(frame, psf box.Point) box.Point {
	both := func(psf, limit int) int {
		if limit == 0 {
			return psf - 1
		}
		return min(psf-1, 2*limit)
	}
	return frame.Add(box.Pt(both(psf.X, r.Pixels), both(psf.Y, r.Pixels), both(psf.Z, r.Planes)))
}
