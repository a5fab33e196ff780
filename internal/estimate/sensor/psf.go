package sensor

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/numeric/box"
)

// CoarsePSF returns what a point in the middle of a cell looks like, to a sensor whose cells have the given side.
func CoarsePSF(psf *blur.PSF, bin int) (*blur.PSF, error) {
	if bin == 1 {
		return psf, nil
	}
	planes, rows, cols := psf.Size()
	cell := func(tap, taps int) int { return (tap-taps/2+bin/2+bin*taps)/bin - taps }
	reach := func(taps int) int { return max(-cell(0, taps), cell(taps-1, taps)) }
	height := 2*reach(rows) + 1
	coarse := mat.NewDense(planes*height, 2*reach(cols)+1, nil)
	for p := range box.Sized(box.Pt(cols, rows, planes)).Points {
		coarse.RawRowView(p.Z*height + reach(rows) + cell(p.Y, rows))[reach(cols)+cell(p.X, cols)] += psf.At(p.Z*rows+p.Y, p.X)
	}
	return blur.NewVolumePSF(coarse, planes)
}

// InFocus returns the sharpest plane of a PSF, with weights that sum to 1. No plane of a stack has finer detail than that lets through.
func InFocus(psf *blur.PSF) *mat.Dense {
	all := mat.DenseCopyOf(psf)
	planes, rows, cols := psf.Size()
	if planes == 1 {
		return all
	}
	top := floats.MaxIdx(all.RawMatrix().Data) / (rows * cols) * rows
	plane := mat.DenseCopyOf(all.Slice(top, top+rows, 0, cols))
	plane.Scale(1/max(mat.Sum(plane), mat.Max(plane)), plane)
	return plane
}
