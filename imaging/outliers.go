package imaging

import (
	"cmp"
	"context"
	"image"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/estimate/sensor"
)

// Outliers returns the observations that no picture could give through a problem's PSF, such as
// hot pixels, cosmic rays and dead columns. X is the column and Y the row of Observed. Make them NaN
// before New, or the posterior will ring round them. Stars and edges are not outliers, and without a
// blur nothing is. With Poisson noise, nor are a few photons that chance has brought together.
// The answer depends on no weight, and of the effort, only Workers counts.
func Outliers(ctx context.Context, p Problem, effort Effort) ([]image.Point, error) {
	law := p
	// The weights need not suit a range that outliers have widened.
	p = Problem{
		Observed: p.Observed, PSF: p.PSF, Upsample: p.Upsample, Planes: p.Planes,
		Offset: p.Offset, Background: p.Background, Maps: Maps{Background: p.Maps.Background, Exposure: p.Maps.Exposure},
	}
	_, err := p.check()
	if err := cmp.Or(err, effort.check()); err != nil {
		return nil, err
	}
	p = *p.evened()
	exposure, err := p.shot()
	if err != nil {
		return nil, err
	}
	signal := p.signal()
	observed, ok := signal.(*mat.Dense)
	if !ok {
		observed = mat.DenseCopyOf(signal)
	}
	outliers, err := sensor.Outliers(ctx, effort.env().Scheduler, observed, p.planes(), exposure.PSF)
	if law.Noise == Poisson {
		outliers = slices.DeleteFunc(outliers, func(at image.Point) bool { return sensor.FewPhotons(exposure.Observed, at, law.gain(), p.Offset) })
	}
	return outliers, err
}
