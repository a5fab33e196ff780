package diagnose

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/box"
)

// A Window is the part of a picture that some array covers.
type Window struct {
	box.Box
	Volume bool
}

// Place names a pixel of the array, whose line is counted on through the planes, by where it lies in the picture.
func (w Window) Place(line, col int) string {
	at := w.Min().Add(box.Pt(col, line%w.Dy(), line/w.Dy()))
	if w.Volume {
		return fmt.Sprintf("plane %d, row %d, column %d", at.Z, at.Y, at.X)
	}
	return fmt.Sprintf("row %d, column %d", at.Y, at.X)
}

// Whole returns the window that is all of a picture.
func Whole(s imageio.Shape) Window {
	return Window{box.Sized(box.Pt(s.Cols, s.Rows, max(1, s.Planes))), s.Planes > 1}
}

// valueAt returns a problem's number, unless a map replaces it.
func valueAt(number float64, values mat.Matrix, i, j int) float64 {
	if values == nil {
		return number
	}
	return values.At(i, j)
}

// Signal returns the observations less the offset and the background.
func Signal(p imaging.Problem) *mat.Dense {
	var signal mat.Dense
	signal.Apply(func(i, j int, y float64) float64 {
		return y - p.Offset - valueAt(p.Background, p.Maps.Background, i, j)
	}, p.Observed)
	return &signal
}

// Residuals returns the Signal less what an estimate of its frame predicts, in units of σ. They are
// NaN where y is missing, and near a free boundary, where the blur reaches outside the frame.
func Residuals(p imaging.Problem, estimate mat.Matrix) *mat.Dense {
	lines, cols := estimate.Dims()
	planes := max(1, p.Planes)
	framed := mat.NewDense(lines, cols, nil)
	floats.AddConst(math.NaN(), framed.RawMatrix().Data)
	if blurred, err := p.PSF.ApplyVolume(estimate, planes, p.Boundary); err == nil { // otherwise the PSF reaches outside everywhere
		depth, rows := planes, lines/planes
		if taps, _, _ := p.PSF.Size(); p.Boundary == blur.Free {
			depth -= taps - 1
		}
		all, width := blurred.Dims()
		height := all / depth
		front, top, left := (planes-depth)/2, (rows-height)/2, (cols-width)/2
		for line := range all {
			copy(framed.RawRowView((front+line/height)*rows + top + line%height)[left:], blurred.RawRowView(line))
		}
	}
	predicted, _ := blur.Bin(framed, max(1, p.Upsample)) // a frame is a whole number of cells
	residuals := Signal(p)
	residuals.Apply(func(i, j int, y float64) float64 {
		if p.Noise == imaging.Poisson {
			gain, read := cmp.Or(p.Gain, 1), valueAt(p.ReadNoise, p.Maps.ReadNoise, i, j)
			floor := valueAt(p.Background, p.Maps.Background, i, j) + read*read/gain
			return photonResidual(max(0, y+floor)/gain, (predicted.At(i, j)+floor)/gain)
		}
		return (y - predicted.At(i, j)) / valueAt(p.Sigma, p.Maps.Sigma, i, j)
	}, residuals)
	return residuals
}

// photonResidual is Pearson's, whose mean and variance are right at any count. Its
// tail is too long where counts are few, so beyond 3 it gives way to the deviance's.
func photonResidual(count, mean float64) float64 {
	mean = max(mean, 1e-12)
	pearson, deviance := (count-mean)/math.Sqrt(mean), 2*(mean-count+count*math.Log(max(count, 1e-300)/mean))
	return min(pearson, math.Sqrt(max(9, deviance)))
}

// Fit says how the residuals of the posterior mean disagree with
// the model, or returns "". Under the model they are no larger than 1, and hardly correlated.
func Fit(residuals mat.Matrix, w Window, noise imaging.Noise) string {
	const outlier = 6 // standard deviations
	var n, positive, squares, products, outliers, worst float64
	var worstRow, worstCol int
	rows, cols := residuals.Dims()
	for i := range rows {
		for j := range cols {
			z := residuals.At(i, j)
			if math.IsNaN(z) {
				continue
			}
			if math.Abs(z) > worst {
				worst, worstRow, worstCol = math.Abs(z), i, j
			}
			n, squares = n+1, squares+z*z
			if z > 0 {
				positive++
			}
			if math.Abs(z) > outlier {
				outliers++
			}
			if i%w.Dy() > 0 && j > 0 {
				if neighbours := (residuals.At(i-1, j) + residuals.At(i, j-1)) / 2; !math.IsNaN(neighbours) {
					products += z * neighbours
				}
			}
		}
	}
	size, chance := math.Sqrt(squares/n), 4/math.Sqrt(n)
	// A few pixels can hold most of the misfit, and then the weights are not to blame for it.
	local := size > 1.1 && worst > 15*size
	switch {
	case size > 1.1+chance && !local && noise == imaging.Poisson:
		return fmt.Sprintf("the model does not fit: the residuals are %.2g times the photon noise, "+
			"so the gain or the read noise is too small, or the offset, the PSF or the boundary is wrong", size)
	case size < 0.65-chance/2 && positive > 0.2*n && noise == imaging.Poisson: // sparse counts leave small ones too, but nearly all below zero
		return fmt.Sprintf("the model does not fit: the residuals are only %.2g times the photon noise, "+
			"so the gain, which is the picture's units for one photon, or the read noise is too large", size)
	case size > 1.1+chance && !local:
		return fmt.Sprintf("the model does not fit: the residuals are %.2g times sigma, "+
			"so sigma is too small, or the PSF or the boundary is wrong", size)
	case products/n > 0.15+chance && !local:
		return "the model does not fit: the residuals hold a pattern, so the prior is too strong, or the PSF or the boundary is wrong"
	case outliers > 0:
		return fmt.Sprintf("the model does not fit %.0f pixels, whose residuals are above %d sigma, worst at %s: use --drop-outliers "+
			"for hot or dead pixels and --saturation for clipped or very bright ones, and check the boundary", outliers, outlier, w.Place(worstRow, worstCol))
	}
	return ""
}
