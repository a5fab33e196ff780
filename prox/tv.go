package prox

import (
	"cmp"
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
	"example.com/carom/internal/pixel/prior"
	"example.com/carom/internal/pixel/proximal"
	"example.com/carom/tv"
)

// TV is Weight times the total variation of an image, which x lists by rows. Its
// prox is found by the accelerated method of Chambolle and Pock, in float32.
type TV struct {
	Rows, Cols int
	Weight     float64
	// Tolerance is about the result's root mean square error, in units of λ·Weight:
	// the search stops once its last half has moved it by less. The default is 0.001.
	Tolerance float64
}

// Value implements Operator.
func (t TV) Value(x []float64) float64 { return t.Weight * tv.Value(mat.NewDense(t.Rows, t.Cols, x)) }

// Prox implements Operator.
func (t TV) Prox(ctx context.Context, dst, x []float64, lambda float64) error {
	return t.WarmStarted().Prox(ctx, dst, x, lambda)
}

// WarmStarted implements Iterative.
func (t TV) WarmStarted() Operator { return &warmTV{settings: t} }

type warmTV struct {
	settings TV
	denoiser *proximal.Denoiser
	x        []float32
}

func (w *warmTV) Value(x []float64) float64 { return w.settings.Value(x) }

func (w *warmTV) Prox(ctx context.Context, dst, x []float64, lambda float64) error {
	t := w.settings
	if t.Rows < 1 || t.Cols < 1 || !(t.Weight > 0 && t.Tolerance >= 0) {
		return fmt.Errorf("%+v needs a positive size and weight", t)
	}
	if err := check(dst, x, lambda, t.Rows*t.Cols); err != nil {
		return err
	}
	if w.denoiser == nil {
		g := grid.Open(box.Pt(t.Cols, t.Rows, 1), 1)
		alone := &energy.Energy{
			Canvas: &grid.Canvas{Grid: g},
			Terms:  []energy.Term{prior.New(g, prior.TV(prior.Even(1)))},
		}
		w.denoiser = proximal.NewDenoiser(energy.NewField(alone, 1, parallel.NewScheduler(1)))
		w.x = make([]float32, len(x))
	}
	weight := lambda * t.Weight
	vec.Narrow(w.x, x, stat.Mean(x, nil), 1/weight)
	if err := w.denoiser.Solve(ctx, w.x, 1, cmp.Or(t.Tolerance, 1e-3)); err != nil {
		return err
	}
	for i, subgradient := range w.denoiser.Subgradient {
		dst[i] = x[i] - weight*float64(subgradient)
	}
	return nil
}
