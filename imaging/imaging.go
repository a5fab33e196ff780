// Package imaging is the posterior of a blurred, noisy image under a total
// variation prior. Its energy is
//
//	U(x) = Σ ((h * x) − y)² / (2σ²) + α·TV(x)
//
// where the sum is over the observed pixels. All numbers are in the units of y.
package imaging

import (
	"context"
	"errors"
	"fmt"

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
	if _, err := p.check(); err != nil {
		return nil, err
	}
	if p.Sigma == 0 || p.Alpha == 0 {
		return nil, errors.New("sigma and alpha must be positive: Estimate finds them if they are not known")
	}
	return &Posterior{scene.New(p.Observed, p.PSF, p.Boundary), scene.Weights{Sigma: p.Sigma, Alpha: p.Alpha}, p.Controls}, nil
}

// check lets Sigma and Alpha be zero, and returns the range of the observations.
func (p Problem) check() (spread float64, _ error) {
	switch {
	case p.Observed == nil || p.PSF == nil:
		return 0, errors.New("a problem needs both Observed and PSF")
	case p.Boundary != blur.Free && p.Boundary != blur.Periodic:
		return 0, fmt.Errorf("the boundary is %d, and must be blur.Free or blur.Periodic", p.Boundary)
	}
	return scene.Check(p.Observed, p.PSF, scene.Weights{Sigma: p.Sigma, Alpha: p.Alpha})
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
