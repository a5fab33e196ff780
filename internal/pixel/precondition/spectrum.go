package precondition

import (
	"context"
	"math"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/spectral"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
)

const (
	// wideConcentration is the Σh², which is about one over a PSF's area, below which the PSF counts as wide.
	wideConcentration = 0.02
	// looseShare is R over S where nothing is observed. More would be limited by the observations nearby.
	looseShare = 0.2
	// massTilt is the power of the surrogate's spectrum in a mass. The whole of it would slow the high frequencies, and with them the widths and the energy.
	massTilt = 0.5
)

// Wide reports whether a PSF is so wide that most of the variance lies at low frequencies which it removes.
func Wide(e *energy.Energy) bool { return concentration(e.Outline()) < wideConcentration }

// A Spectrum is a covariance F·S²·F + R² that follows both a wide PSF's spectrum and the pixels' own widths S.
//
// F is the root of the surrogate's correlation. It acts last, so that no change in the widths leaks into the frequencies
// that the data pin down. R frees those frequencies where observations are missing, as they are in a free boundary's rim.
type Spectrum struct {
	*grid.Passes
	// Widths is S, and Loose is R.
	Widths, Loose []float32
	filter        *spectral.Filter
}

// Spectrum returns the one that suits a mass matrix. It needs the Velocities.
func (p *Posterior) Spectrum() *Spectrum {
	return p.fit.typical().withWidths(p.Field, p.Speeds, massTilt)
}

func (s stationary) typical() *Surrogate { return s.g }

func (l *Local) typical() *Surrogate { return l.surrogate }

// withWidths returns the Spectrum of a power of the surrogate's.
func (g *Surrogate) withWidths(f *energy.Field, widths []float32, tilt float64) *Spectrum {
	s := &Spectrum{Passes: grid.NewPasses(f.Grid, f.Scheduler), Widths: widths, filter: g.filter.Sibling()}
	mean := 0.0
	for k := range g.down {
		for l := range g.across {
			mean += math.Pow(g.covariance(k, l), tilt) / float64(len(g.power))
		}
	}
	s.filter.SetGain(func(cycles box.Point) complex128 {
		return complex(math.Sqrt(math.Pow(g.covarianceAt(cycles), tilt)/mean), 0)
	})
	s.Loose, _ = coverageOf(context.Background(), f) // only cancellation fails it
	for at, seen := range s.Loose {
		s.Loose[at] = looseShare * widths[at] * max(0, 1-seen)
	}
	return s
}

// Filter sets dst to F·x. They may be the same.
func (s *Spectrum) Filter(ctx context.Context, dst, x vec.Patch) error {
	return s.filter.Convolve(ctx, dst, s.Bounds(), x, s.Bounds())
}

// apply sets dst to the covariance times x.
func (s *Spectrum) apply(ctx context.Context, dst, x []float32) error {
	image := s.Patch(dst)
	if err := s.Filter(ctx, image, s.Patch(x)); err != nil {
		return err
	}
	s.Pass(len(dst), func(from, to int) {
		vec.Product(dst[from:to], s.Widths[from:], dst[from:])
		vec.Product(dst[from:to], s.Widths[from:], dst[from:])
	})
	err := s.Filter(ctx, image, image)
	s.Pass(len(dst), func(from, to int) {
		for at := from; at < to; at++ {
			dst[at] += s.Loose[at] * s.Loose[at] * x[at]
		}
	})
	return err
}
