package precondition

import (
	"context"
	"math"

	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/random"
)

// A wideInverse is near that of a Local's precision Q under a wide PSF. Most of the error of a mean then lies at the low
// frequencies that the blur removes, which a series in the row-scaled Q would need hundreds of terms to reach.
// This series is in P·Q, where P is a Spectrum. It is a fixed linear map too.
type wideInverse struct {
	*Local
	spectrum *Spectrum
	series   series
	// highest is a little above the eigenvalues of P·Q, or zero until it is needed. Were it too low, the control would be noisy, and still unbiased.
	highest                  float64
	first, product, filtered []float32
}

// wideTerms is the length of its series. Twice as many gain a tenth.
const wideTerms = 24

func newWideInverse(l *Local) *wideInverse {
	widths := make([]float32, l.Pixels())
	for at := range widths {
		widths[at] = float32(math.Sqrt(l.roughVariance(at)))
	}
	s := l.surrogate.withWidths(l.Field, widths, 1)
	return &wideInverse{Local: l, spectrum: s, series: interpolate(wideTerms, reciprocal(wideTerms)), first: s.New(), product: s.New(), filtered: s.New()}
}

// multiply sets filtered to P·Q·x.
func (w *wideInverse) multiply(ctx context.Context, x []float32) error {
	err := w.Evaluate(ctx, w.product, x, func(window *energy.Window, _ float32) {
		for _, q := range w.quadratics {
			q.AddProduct(window, 1)
		}
	}, 1)
	if err != nil {
		return err
	}
	return w.spectrum.apply(ctx, w.filtered, w.product)
}

// findHighest is the power method.
func (w *wideInverse) findHighest(ctx context.Context) error {
	const turns, margin = 20, 1.2
	var stream random.Stream
	stream.Reset(w.key.Child(-6))
	stream.Normals(w.first)
	length := 0.0
	for range turns {
		if err := w.multiply(ctx, w.first); err != nil {
			return err
		}
		length = math.Sqrt(float64(vec.Dot(w.filtered, w.filtered)))
		vec.Blend(w.first, float32(1/length), w.filtered, 0, w.filtered, 0, w.filtered)
	}
	w.highest = margin * length
	return nil
}

// solve returns about Q⁻¹b, by Clenshaw's recurrence. That lasts until the next call.
func (w *wideInverse) solve(ctx context.Context, b []float32) ([]float32, error) {
	if w.highest == 0 {
		if err := w.findHighest(ctx); err != nil {
			return nil, err
		}
	}
	if err := w.spectrum.apply(ctx, w.first, b); err != nil {
		return nil, err
	}
	newer, older, scale := w.newer, w.older, float32(1/w.highest)
	clear(older)
	vec.Blend(newer, scale*w.series[wideTerms-1], w.first, 0, w.first, 0, w.first)
	for k := wideTerms - 2; k >= 0; k-- {
		if err := w.multiply(ctx, newer); err != nil {
			return nil, err
		}
		gain := float32(1 + min(1, k))
		w.Scheduler.Pass(len(older), func(from, to int) {
			next := older[from:to]
			vec.Blend(next, -1, next, scale*w.series[k], w.first[from:], -gain, newer[from:])
			vec.Blend(next, 1, next, 2*gain*scale, w.filtered[from:], 0, next)
		})
		newer, older = older, newer
	}
	copy(w.first, newer) // which is the Local's work space
	return w.first, nil
}
