package problem

import (
	"cmp"
	"context"
	"image"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/estimate/sensor"
)

// Outliers is imaging.Outliers.
func (p Problem) Outliers(ctx context.Context, effort Effort) ([]image.Point, error) {
	law := p
	// The weights need not suit a range that outliers have widened.
	p.Fields = Fields[int, int, Maps]{
		Observed: p.Observed, PSF: p.PSF, Upsample: p.Upsample, Planes: p.Planes,
		Offset: p.Offset, Background: p.Background, Maps: Maps{Background: p.Maps.Background, Exposure: p.Maps.Exposure},
	}
	_, err := p.check()
	if err := cmp.Or(err, effort.Check()); err != nil {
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
	outliers, err := sensor.Outliers(ctx, effort.Env().Scheduler, observed, p.planes(), exposure.PSF)
	if law.Noise == poisson {
		outliers = slices.DeleteFunc(outliers, func(at image.Point) bool { return sensor.FewPhotons(exposure.Observed, at, law.gain(), p.Offset) })
	}
	return outliers, err
}
