package problem

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/estimate/weights"
)

// BelowBlack reports whether a picture of light calls for pixels well below zero. A camera's tone curve does that: it deepens the
// shadows, and under a wide PSF a wall would then turn thin dark lines into bars. The noise must be known.
func (p Problem) BelowBlack(ctx context.Context, effort Effort) (bool, error) {
	const leastArea = 100                         // of the PSF, in pixels
	const darkest, bright, deep = 0.01, 0.9, 0.15 // two quantiles, and how far below zero the first may be, as a share of the second
	psf := mat.DenseCopyOf(p.PSF).RawMatrix().Data
	if p.planes() > 1 || p.Maps.Exposure != nil || floats.Dot(psf, psf)*leastArea > 1 {
		return false, nil
	}
	signed := p.middle()
	signed.Positive = false
	alpha, err := signed.firstAlpha(ctx, effort.Env(), weights.Channel{Data: signed.data(signed.model()), Signal: signed.Observed})
	if err != nil {
		return false, err
	}
	signed.Alpha = alpha
	first, err := signed.First(ctx, effort)
	if err != nil {
		return false, err
	}
	values := first.Mean.RawMatrix().Data
	slices.Sort(values)
	return values[int(darkest*float64(len(values)))] < -deep*values[int(bright*float64(len(values)))], nil
}
