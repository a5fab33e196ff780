// Package imaging is the posterior of a blurred, noisy image under a total
// variation prior. Its energy is
//
//	U(x) = Σ ((h * x) − y)² / (2σ²) + α·TV(x)
//
// where the sum is over the observed pixels. All numbers are in the units of y.
package imaging

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/pixelgraph"
	"example.com/carom/internal/proximal"
	"example.com/carom/internal/scene"
)

// A Problem is an observation and what is known of how it was made.
type Problem struct {
	// Observed is y. A NaN is a missing observation, whose pixel is still estimated.
	Observed mat.Matrix
	PSF      *blur.PSF
	Boundary blur.Boundary
	// Sigma is the noise's standard deviation, and Alpha the prior's weight.
	// Estimate finds them if they are not known.
	Sigma, Alpha float64
	// ExactPSF keeps Estimate from allowing for an error in the PSF.
	ExactPSF bool
	Controls Controls
}

// Controls says whether the moments are sharpened by control variates, which
// takes most of the Monte Carlo error out of an exact sampler's and adds no bias.
// They also change an approximate sampler's bias, mostly for the better.
type Controls int

const (
	// DefaultControls uses them for lbps and zigzag, and not for the Langevin samplers.
	DefaultControls Controls = iota
	WithControls
	WithoutControls
)

// A Posterior is a model for the samplers. Their results list the pixels of y's
// frame by rows. It may be shared by any number of chains.
type Posterior struct {
	scene    *scene.Scene
	weights  scene.Weights
	controls Controls
}

// New checks a problem and returns its posterior, which keeps no reference to Observed.
func New(p Problem) (*Posterior, error) {
	if err := p.Check(); err != nil {
		return nil, err
	}
	if p.Sigma == 0 || p.Alpha == 0 {
		return nil, errors.New("sigma and alpha must be positive: Estimate finds them if they are not known")
	}
	return &Posterior{scene.New(p.Observed, p.PSF, p.Boundary), scene.Weights{Sigma: p.Sigma, Alpha: p.Alpha}, p.Controls}, nil
}

// Check returns the error that New would, except that it lets Sigma and Alpha be zero.
func (p Problem) Check() error {
	// A PSF of up to this side is cheap enough to allow with any image.
	const modest = 129
	if p.Observed == nil || p.PSF == nil {
		return errors.New("a problem needs both Observed and PSF")
	}
	rows, cols := p.Observed.Dims()
	if height, width := p.PSF.Dims(); height > max(modest, 2*rows) || width > max(modest, 2*cols) {
		return fmt.Errorf("the PSF is %d×%d, over twice the size of the %d×%d image: crop it, or check that the two are not swapped", height, width, rows, cols)
	}
	spread, err := spreadOf(p.Observed)
	if err != nil || p.Sigma == 0 && p.Alpha == 0 {
		return err
	}
	return checkWeights(scene.Weights{Sigma: cmp.Or(p.Sigma, 1/math.Abs(p.Alpha)), Alpha: cmp.Or(p.Alpha, 1/max(spread, p.Sigma))}, spread)
}

// spreadOf returns the range of the observations.
func spreadOf(y mat.Matrix) (float64, error) {
	low, high := math.Inf(1), math.Inf(-1)
	rows, cols := y.Dims()
	for i := range rows {
		for j := range cols {
			switch value := y.At(i, j); {
			case math.Abs(value) > largest:
				return 0, fmt.Errorf("the image holds %g at row %d, column %d: make it NaN if it is missing", value, i, j)
			case !math.IsNaN(value):
				low, high = min(low, value), max(high, value)
			}
		}
	}
	if low > high {
		return 0, errors.New("the image has no observations: every pixel is NaN or masked")
	}
	return high - low, nil
}

const (
	// largest keeps the summaries that are stored as float32 within its range.
	largest = 1e30
	// finest is the least length, as a share of the image's range, that the
	// samplers' float32 arithmetic resolves well.
	finest = 0x1p-20
)

func checkWeights(w scene.Weights, spread float64) error {
	switch {
	case !(w.Sigma >= 1/largest && w.Sigma <= largest):
		return fmt.Errorf("sigma is %g, and must be a positive number", w.Sigma)
	case !(w.Alpha >= 1/largest && w.Alpha <= largest):
		return fmt.Errorf("alpha is %g, and must be a positive number", w.Alpha)
	case w.Sigma < finest*spread:
		return fmt.Errorf("sigma is %g, too small to resolve in an image of range %g: use at least %.2g", w.Sigma, spread, 1.1*finest*spread)
	case 1/w.Alpha < finest*max(spread, w.Sigma):
		return fmt.Errorf("alpha is %g, too large to resolve at this image's range and noise: use at most %.2g", w.Alpha, 0.9/finest/max(spread, w.Sigma))
	case w.Sigma*w.Alpha < finest:
		return fmt.Errorf("alpha is %g, too small to resolve beside a sigma of %g: use at least %.2g", w.Alpha, w.Sigma, 1.1*finest/w.Sigma)
	}
	return nil
}

// Tiling is called by the exact samplers.
func (p *Posterior) Tiling(ctx context.Context, env engine.Env, layout engine.Layout) (engine.Tiling, error) {
	return pixelgraph.New(ctx, env, p.scene, p.weights, p.controls != WithoutControls, layout)
}

// Splitting is called by the Langevin samplers.
func (p *Posterior) Splitting(ctx context.Context, env engine.Env) (engine.Splitting, error) {
	posterior, err := scene.NewPosterior(ctx, env, p.scene, p.weights, scene.Needs{Controls: p.controls == WithControls})
	if err != nil {
		return nil, err
	}
	return proximal.NewPotential(posterior), nil
}
