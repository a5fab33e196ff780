// Package imaging is the posterior of a blurred, noisy image under a total
// variation prior. Its energy is
//
//	U(x) = Σ ((h * x) − y)² / (2σ²) + α·TV(x)
//
// where the sum is over the observed pixels. All numbers are in the units of y. A
// picture in colour is a problem for each channel. Give them all one σ and α, so that
// the colours keep their ratios: deblur takes the means of their estimates of σ² and 1/α.
package imaging

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/energy"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/pixelgraph"
	"example.com/carom/internal/precondition"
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
// frame by rows, as mat.NewDense takes them. It may be shared by any number of chains.
type Posterior struct {
	energy   *energy.Energy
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
	return &Posterior{p.energy(p.model()), p.Controls}, nil
}

// check lets Sigma and Alpha be zero, and returns the range of the observations.
func (p Problem) check() (spread float64, _ error) {
	switch {
	case p.Observed == nil || p.PSF == nil || *p.PSF == (blur.PSF{}):
		return 0, errors.New("a problem needs both Observed and PSF")
	case p.Boundary != blur.Free && p.Boundary != blur.Periodic:
		return 0, fmt.Errorf("the boundary is %d, and must be blur.Free or blur.Periodic", p.Boundary)
	case p.Controls < DefaultControls || p.Controls > WithoutControls:
		return 0, fmt.Errorf("the setting %d of Controls is unknown", p.Controls)
	}
	return scene.Check(p.Observed, p.PSF, scene.Weights{Sigma: p.Sigma, Alpha: p.Alpha})
}

// check refuses a posterior that New did not make.
func (p *Posterior) check() error {
	if p == nil || p.energy == nil {
		return errors.New("the posterior is empty: make one with imaging.New")
	}
	return nil
}

// Tiling is for the samplers of lbps and zigzag. A program has no need to call it.
func (p *Posterior) Tiling(ctx context.Context, env engine.Env, layout engine.Layout) (engine.Tiling, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	return pixelgraph.New(ctx, env, p.energy, p.controls != WithoutControls, layout)
}

// Splitting is for the Langevin samplers. A program has no need to call it.
func (p *Posterior) Splitting(ctx context.Context, env engine.Env) (engine.Splitting, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	posterior, err := precondition.NewPosterior(ctx, env, p.energy, precondition.Needs{Controls: p.controls == WithControls})
	if err != nil {
		return nil, err
	}
	return proximal.NewPotential(posterior), nil
}
