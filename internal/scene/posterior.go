package scene

import (
	"context"
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/vec"
)

// A Posterior is a scene made ready for one chain, of any sampler. Its unit is
// about a pixel's posterior standard deviation.
type Posterior struct {
	*Field
	Surrogate *Surrogate
	// X is the starting point, and later scratch space for the current one.
	X []float32
	// Metric is empty unless it was asked for.
	Metric

	weights  Weights
	draw     engine.Draw
	current  []float32 // of the current cropTask
	cropTask parallel.Task
}

// Needs says what a sampler wants of a Posterior, besides its start.
type Needs struct{ Controls, Metric bool }

// NewPosterior finds a starting point.
func NewPosterior(ctx context.Context, env engine.Env, s *Scene, w Weights, needs Needs) (*Posterior, error) {
	p := &Posterior{weights: w, Surrogate: NewSurrogate(s, w, env.Scheduler)}
	p.Field = NewField(s, w, math.Sqrt(p.Surrogate.Variance), env.Scheduler)
	if err := p.start(ctx, env, needs); err != nil {
		return nil, err
	}
	p.Surrogate.FitDraw(p.Field, p.X)
	p.draw.Values, p.cropTask = make([]float64, s.Framed()), p.cropBand
	if needs.Controls {
		p.draw.Control = make([]float64, s.Framed())
		p.useSurrogate()
	}
	return p, nil
}

func (p *Posterior) start(ctx context.Context, env engine.Env, needs Needs) (err error) {
	if env.Resuming {
		p.X = make([]float32, p.Pixels())
		if needs.Metric {
			p.Speeds = make([]float32, p.Pixels())
		}
		return nil
	}
	p.X = p.Filled()
	if err := p.Descend(ctx, env, p.Surrogate, p.X); err != nil {
		return err
	}
	if needs.Metric {
		if p.Metric, err = p.metric(ctx, p.Surrogate, p.X); err != nil {
			return err
		}
	}
	return p.scatter(ctx, env, p.Surrogate, p.X)
}

func (p *Posterior) useSurrogate() {
	p.Surrogate.UseCovariance(p.Unit)
	p.draw.Covariance = []float64{p.Surrogate.Variance}
}

// Identity is as in engine.Process.
func (p *Posterior) Identity() uint64 {
	return codec.Fingerprint(func(c *codec.Codec) {
		c.Match(p.weights.Sigma, p.weights.Alpha, float64(p.Rows.Pixels), float64(p.Frame.Dx()), float64(p.Blur.Size.X))
		c.Floats(p.Blur.Weights)
		c.Singles(p.Seen)
		c.Floats(p.Observed)
	})
}

// Sync is as in engine.Process.
func (p *Posterior) Sync(c *codec.Codec) {
	c.Match(float64(len(p.draw.Control)))
	p.Metric.sync(c)
	p.Surrogate.Sync(c)
	if c.Reading() && p.Controlled() {
		p.useSurrogate()
	}
}

// Weights returns σ and α.
func (p *Posterior) Weights() Weights { return p.weights }

// Controlled reports whether draws carry control variates.
func (p *Posterior) Controlled() bool { return p.draw.Control != nil }

// Draw crops x to the frame. The control is C∇U, with the surrogate's covariance
// C. Integration by parts gives E[∇U] = 0 and Cov(x, ∇U) = I for any posterior,
// and the nearer that is to the surrogate, the more of x the control cancels.
func (p *Posterior) Draw(ctx context.Context, x []float32) (engine.Draw, error) {
	p.current = x
	if p.Controlled() {
		if err := p.Gradient(ctx, p.Surrogate.Image(), x, Sharp); err != nil {
			return engine.Draw{}, err
		}
		if err := p.Surrogate.Apply(ctx); err != nil {
			return engine.Draw{}, err
		}
	}
	return p.draw, p.Scheduler.Run(ctx, Ceil(p.Frame.Dy(), bandRows), p.cropTask)
}

const bandRows = 32

func (p *Posterior) cropBand(_, band int) error {
	for i, cols := band*bandRows, p.Frame.Dx(); i < min((band+1)*bandRows, p.Frame.Dy()); i++ {
		vec.Widen(p.draw.Values[i*cols:][:cols], p.Row(p.current, p.Frame, i), p.Centre, p.Unit)
		if p.Controlled() {
			vec.Widen(p.draw.Control[i*cols:][:cols], p.Surrogate.Image().Corner(p.Frame).Row(i, cols), 0, p.Unit)
		}
	}
	return nil
}

// Framed returns the number of pixels in the frame.
func (s *Scene) Framed() int { return s.Frame.Dx() * s.Frame.Dy() }

// Crop copies the frame of an image, in the user's units.
func (s *Scene) Crop(dst []float64, x []float32, scale Scale) {
	for i, cols := 0, s.Frame.Dx(); i < s.Frame.Dy(); i++ {
		vec.Widen(dst[i*cols:][:cols], s.Row(x, s.Frame, i), scale.Centre, scale.Unit)
	}
}
