package restore

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imaging"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/problem"
)

// residualsOf is as in Result.
func residualsOf(p problem.Problem, signal, estimate mat.Matrix) *mat.Dense {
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
	residuals := new(mat.Dense)
	residuals.Apply(func(i, j int, y float64) float64 {
		exposure := forward.ValueAt(1, p.Maps.Exposure, i, j)
		if p.Noise == int(imaging.Poisson) {
			gain, read := p.Gain/exposure, forward.ValueAt(p.ReadNoise, p.Maps.ReadNoise, i, j)/exposure
			floor := forward.ValueAt(p.Background, p.Maps.Background, i, j) + read*read/gain
			return photonResidual(max(0, y+floor)/gain, (predicted.At(i, j)+floor)/gain)
		}
		return (y - predicted.At(i, j)) * exposure / forward.ValueAt(p.Sigma, p.Maps.Sigma, i, j)
	}, signal)
	return residuals
}

// photonResidual is Pearson's, whose mean and variance are right at any count. Its
// tail is too long where counts are few, so beyond 3 it gives way to the deviance's.
func photonResidual(count, mean float64) float64 {
	mean = max(mean, 1e-12)
	pearson, deviance := (count-mean)/math.Sqrt(mean), 2*(mean-count+count*math.Log(max(count, 1e-300)/mean))
	return min(pearson, math.Sqrt(max(9, deviance)))
}
