package restore

import (
	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/pixel/forward"
)

// A Rim limits the unknowns that a free boundary adds on each side of the frame: so many planes, and so many of the results'
// rows and columns. Without a limit, which is zero, they reach as far as the PSF does.
//
// Beyond the rim, the picture is taken to be dark if the pixels are positive or have an L1 weight, and otherwise to be
// at the observations' mean. The rim's own pixels stand in for whatever light comes from further out.
type Rim struct {
	Planes int `json:"planes,omitzero"`
	Pixels int `json:"pixels,omitzero"`
}

// WholeRim returns limits that no PSF reaches beyond, for a Model that should not get the default.
func WholeRim() Rim { return Rim{blur.MaxSide, blur.MaxSide} }

// SuitableRim returns the widest rim with which results of some shape have at most two unknowns for each pixel, or 2¹⁸ in all.
// It never has fewer than 10 planes and 20 pixels, so a PSF of up to 21×41×41 keeps its whole rim.
func SuitableRim(results, psf imageio.Shape) Rim {
	return Rim(forward.SuitableRim(picture.Size(results), picture.Size(psf)))
}

// chooseRim fills in the default, and leaves only those limits that change the posterior.
func (f *Fit) chooseRim(earlier *Fit) {
	results, psf := picture.ShapeOf(f.Observed), picture.ShapeOf(f.PSF)
	results.Rows, results.Cols = f.bin()*results.Rows, f.bin()*results.Cols
	switch {
	case f.Boundary != blur.Free:
		f.Rim = Rim{}
	case f.Rim != Rim{}:
	case earlier != nil:
		f.Rim = earlier.Rim
	case f.priorPending():
		f.Rim = SuitableRim(results, psf)
	}
	f.Rim = Rim(forward.Rim(f.Rim).For(picture.Size(psf)))
}
