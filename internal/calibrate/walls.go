package calibrate

import (
	"context"
	"math"
)

// dimming returns, for each pixel of the frame, the factor by which the data would have its surroundings scaled.
// Against a wall it is the prior that sets a dark part's level, and EM alone would lower that only by a few percent a round.
func (l *learner) dimming(ctx context.Context, f frame) ([]float64, error) {
	const window, mostStep = 6, 0.4
	slopes, curvatures := make([]float32, len(l.mean)), make([]float32, len(l.mean))
	err := l.EachPart(ctx, func(worker, part int) error {
		w := l.Open(worker, part, l.mean)
		l.data.AddPull(w, 1)
		w.Store(l.Patch(slopes))
		w.Begin(w.Pixels)
		l.data.AddProduct(w, 1)
		w.Store(l.Patch(curvatures))
		return nil
	})
	// Each is Newton's step for a scale that the pixels under a PSF share.
	steps := f.crop(func(at int) float64 { return float64(slopes[at]) / (math.Abs(float64(curvatures[at])) + 1e-20) })
	f.averageObserved(steps, l.Model, window)
	for at, step := range steps {
		steps[at] = math.Exp(-max(-mostStep, min(mostStep, step)))
	}
	return steps, err
}
