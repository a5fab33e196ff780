package restore

import (
	"context"
	"math"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/imageio"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/pixel/forward"
)

// approximate is Sample under Quick. It builds no posterior, which would cost as much memory again.
func (f *Fit) approximate(ctx context.Context, v *views, s Settings) (*Result, error) {
	began := time.Now()
	if f.First.Mean == nil || f.First.SD == nil { // a stored fit may have kept only its Start
		f.First = First{}
	}
	if err := f.Estimate(ctx, s.effort(1)); err != nil {
		return nil, err
	}
	r, mean := f.newResult(v, nil), *f.First.Mean
	r.Sampler, r.Stopped, r.Elapsed = Quick, engine.Closed(s.Stop), time.Since(began)
	r.Mean, r.SD, r.Signal, mean.Depth = &mean, f.First.SD, f.signal(), r.depth
	if s.Ready != nil {
		if err := s.Ready(f, Quick); err != nil {
			return nil, err
		}
	}
	z := distuv.UnitNormal.Quantile((1 + r.level) / 2)
	r.Lower, r.Upper = r.normalBound(-z), r.normalBound(z)
	r.sumRegions()
	if len(s.Regions) > 0 || s.SaveDraws > 0 {
		r.warn(Warning{Kind: QuickHasNoDraws})
	}
	r.checkFit()
	r.markGaps()
	return r, nil
}

// signal is as in Result.
func (f *Fit) signal() *imageio.Image {
	if f.Offset == 0 && f.Background == 0 && f.Maps.Exposure == nil && f.Maps.Background == nil {
		return f.Observed
	}
	return picture.Mapped(f.Observed, func(c, i, j int, y float64) float64 {
		return (y-f.Offset)/forward.ValueAt(1, picture.Channel(f.Maps.Exposure, c), i, j) - forward.ValueAt(f.Background, picture.Channel(f.Maps.Background, c), i, j)
	})
}

// normalBound returns the mean plus z standard deviations, cut at zero if pixels are positive.
func (r *Result) normalBound(z float64) *imageio.Image {
	floor := math.Inf(-1)
	if r.Fit.Positive {
		floor = 0
	}
	bound := picture.Filled(r.shape, 0)
	for c, channel := range bound.Channels {
		for i := range channel.RawMatrix().Rows {
			row, sd := channel.RawRowView(i), r.SD.Channels[c].RawRowView(i)
			for j, mean := range r.Mean.Channels[c].RawRowView(i) {
				row[j] = max(floor, mean+z*sd[j])
			}
		}
	}
	return bound
}

// sumRegions gives them no error bars, which depend on the correlations between pixels.
func (r *Result) sumRegions() {
	if len(r.regions) == 0 {
		return
	}
	mean, unknown := picture.Values(r.Mean), math.NaN()
	for k := range r.apertures {
		r.Regions = append(r.Regions, r.interval(k, r.apertures[k].mean(mean), unknown, unknown, unknown, unknown))
	}
}
