package restore

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/pixel/forward"
)

// ErrNoObservations is the error for a picture in which a whole colour is missing.
var ErrNoObservations = errors.New("the image has no observations: every pixel is NaN or masked")

// readErrors turns variances and weights into Sigma, and takes out the observations that they or the exposure mark as missing.
func (f *Fit) readErrors() error {
	m, given := &f.Maps, 0
	for _, form := range []struct {
		values *imageio.Image
		sigma  func(float64) float64
	}{{m.Sigma, nil}, {m.Variance, math.Sqrt}, {m.InverseVariance, func(w float64) float64 { return 1 / math.Sqrt(w) }}} {
		if form.values == nil {
			continue
		}
		if given++; form.sigma != nil { // a negative value stays one
			m.Sigma = picture.Mapped(form.values, func(_, _, _ int, x float64) float64 { return math.Copysign(form.sigma(math.Abs(x)), x+0) })
		}
	}
	if m.Variance, m.InverseVariance = nil, nil; given > 1 {
		return errors.New("the errors are given twice: leave all but one of their maps out")
	}
	// Pipelines also mark a bad pixel by a huge error, or by next to no exposure.
	const mostError, leastExposure = 1e6, 1e-3 // times the median
	err := cmp.Or(f.dropMarked(m.Sigma, "sigma", ErrorsMissing, 0, mostError), f.dropMarked(m.Exposure, "exposure", ExposureMissing, leastExposure, math.Inf(1)))
	if err == nil && slices.ContainsFunc(f.Observed.Channels, func(y *mat.Dense) bool {
		r := picture.Span(&imageio.Image{Channels: []*mat.Dense{y}}, 0)
		return r[0] > r[1]
	}) {
		return ErrNoObservations
	}
	return err
}

// dropMarked makes the observations missing at which a map is not between two multiples of its median.
func (f *Fit) dropMarked(m *imageio.Image, name string, kind Kind, least, most float64) error {
	const mostNegative = 0.1 // dead pixels are fewer
	if m == nil {
		return nil
	}
	median := 1.0
	if usable := slices.DeleteFunc(picture.SampleOf(m), func(x float64) bool { return !(x > 0) || math.IsInf(x, 1) }); len(usable) > 0 {
		median = usable.Quantile(0.5)
	}
	fr, w, negative := f.frame(), Warning{Kind: kind}, 0.0
	marked := picture.Mapped(f.Observed, func(c, i, j int, y float64) float64 {
		x := picture.Channel(m, c).At(i, j)
		if x > least*median && x < most*median || math.IsNaN(y) {
			return y
		}
		if w.Count++; w.Count == 1 {
			w.At = fr.name(fr.observation(i, j))
		}
		if x < 0 {
			negative++
		}
		return math.NaN()
	})
	if share := negative / picture.Count(picture.ShapeOf(marked)); share > mostNegative {
		return &forward.MapError{Name: name, Fault: fmt.Sprintf("is negative at %.0f%% of the pixels: check that it is the right image", 100*share)}
	}
	if w.Count > 0 {
		f.Observed = marked
		f.warn(w)
	}
	return nil
}
