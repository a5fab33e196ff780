// Package precondition fits a Gaussian to an image's posterior, and takes from it the unit
// of speed, the starting point, the velocity covariance and the control variates. A poor fit costs
// time, and never exactness.
package precondition

import (
	"context"
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
)

// An approximation is a Gaussian that resembles a field's posterior. Its methods are called in this order.
type approximation interface {
	// descend moves x to about the posterior mean.
	descend(ctx context.Context, env engine.Env, x []float32) error
	velocities(ctx context.Context, env engine.Env, mean []float32) (Velocities, error)
	// initialDraw moves x on to something like a draw, and completes the fit.
	initialDraw(ctx context.Context, env engine.Env, x []float32) error
	// typical returns the stationary Gaussian of its typical weights.
	typical() *Surrogate
	// sync saves or restores the fit, in place of the three above.
	sync(*codec.Codec)
	newControl() controller
	// hurryIf lets any of those take a few passes, and a cruder C, while hurried reports true. It may be nil.
	hurryIf(hurried func() bool)
}

// A controller gives the draws their control variates. Where a method takes draws, that is how many the chain has kept so far.
type controller interface {
	begin()
	// sync saves its state, or restores it in place of begin.
	sync(c *codec.Codec, draws int)
	// covariance returns the diagonal of C as engine.Draw takes it. If that is an estimate, complete improves it in place.
	covariance() []float64
	// control returns C∇U, where C is a fixed matrix near the posterior covariance.
	control(ctx context.Context, x []float32, draws int) (vec.Patch, error)
	// complete follows, for each draw at that x, and gives it what else it needs.
	complete(ctx context.Context, draw *engine.Draw, draws int) error
}

// approximate returns a field whose unit is about a pixel's posterior standard deviation.
func approximate(e *energy.Energy, env engine.Env, controlled bool) (*energy.Field, approximation) {
	g := NewSurrogate(e, env.Scheduler)
	f := energy.NewField(e, math.Sqrt(g.Variance), env.Scheduler)
	if !e.Outline().Uneven {
		s := stationary{Field: f, g: g}
		if controlled {
			s.finer = f.Finer()
		}
		return f, s
	}
	local := NewLocal(f, f.NewQuadratics(), env.Key)
	local.surrogate = g
	return f, local
}

// NearMean returns a field as a Posterior has, and about its posterior mean.
func NearMean(ctx context.Context, env engine.Env, e *energy.Energy) (*energy.Field, []float32, error) {
	f, fit := approximate(e, env, false)
	x := Start(f)
	fit.hurryIf(env.Late)
	return f, x, fit.descend(ctx, env, x)
}

// A Posterior is an energy made ready for one chain, of any sampler. Its unit is
// about a pixel's posterior standard deviation.
type Posterior struct {
	*energy.Field
	// X is the starting point, and later scratch space for the current one.
	X []float32
	// Velocities is empty unless it was asked for.
	Velocities

	fit        approximation
	controller controller // or nil
	draw       engine.Draw
	draws      func() int // as in engine.Env
	lent       bool       // its values are the sampler's own state
	// The current cropTask's.
	current  []float32
	control  vec.Patch
	cropTask parallel.Task
}

// Needs says what a sampler wants of a Posterior, besides its start.
type Needs struct{ Controls, Velocities bool }

// NewPosterior finds a starting point.
func NewPosterior(ctx context.Context, env engine.Env, e *energy.Energy, needs Needs) (*Posterior, error) {
	p := &Posterior{draws: env.Draws}
	if p.draws == nil {
		p.draws = func() int { return 0 }
	}
	p.Field, p.fit = approximate(e, env, needs.Controls)
	p.cropTask = p.cropBand
	if needs.Controls {
		p.controller, p.draw.Control = p.fit.newControl(), make([]float64, e.Framed())
	}
	if e.Positive {
		p.draw.Ranges = []engine.Range{{High: math.Inf(1)}}
	}
	if env.Resuming {
		p.X = make([]float32, p.Pixels())
		if needs.Velocities {
			p.Speeds = make([]float32, p.Pixels())
		}
		return p, nil
	}
	err := p.start(ctx, env, needs)
	if err == nil && p.Controlled() {
		p.controller.begin()
	}
	return p, err
}

func (p *Posterior) start(ctx context.Context, env engine.Env, needs Needs) (err error) {
	p.X = Start(p.Field)
	p.fit.hurryIf(env.Late)
	defer p.fit.hurryIf(nil)
	if err := p.fit.descend(ctx, env, p.X); err != nil {
		return err
	}
	if needs.Velocities {
		if p.Velocities, err = p.fit.velocities(ctx, env, p.X); err != nil {
			return err
		}
	}
	return p.fit.initialDraw(ctx, env, p.X)
}

// Sync is as in engine.Process.
func (p *Posterior) Sync(c *codec.Codec) {
	c.Match(float64(len(p.draw.Control)))
	p.Velocities.sync(c)
	p.fit.sync(c)
	if !p.Controlled() || c.Err() != nil {
		return
	}
	if c.Reading() {
		p.controller = p.fit.newControl()
	}
	p.controller.sync(c, p.draws())
}

// Hurry implements engine.Hurrier.
func (p *Posterior) Hurry() { p.fit.hurryIf(func() bool { return true }) }

// Means returns about the posterior mean, of an energy that has walls.
func (p *Posterior) Means() []float32 { return p.fit.(*Local).barrier.mean }

// Controlled reports whether draws carry control variates.
func (p *Posterior) Controlled() bool { return p.controller != nil }

// Draw crops x to the frame. Its control variate is C∇U. Integration by parts gives E[∇U] = 0
// and Cov(x, ∇U) = I for any posterior without walls (a taper mends that), and the nearer C is to the posterior covariance,
// the more of x the control cancels (Mira, Solgi and Imparato, "Zero variance Markov chain Monte
// Carlo for Bayesian estimators", 2013).
func (p *Posterior) Draw(ctx context.Context, x []float32) (_ engine.Draw, err error) {
	if p.current = x; p.draw.Values == nil {
		p.draw.Values = make([]float64, p.Framed())
	}
	if p.Controlled() {
		if p.control, err = p.controller.control(ctx, x, p.draws()); err != nil {
			return engine.Draw{}, err
		}
	}
	if err := p.Scheduler.Run(ctx, grid.Ceil(p.FramedRows(), bandRows), p.cropTask); err != nil {
		return engine.Draw{}, err
	}
	return p.SameDraw(ctx)
}

// SameDraw is Draw for a chain that has not moved since the last one.
func (p *Posterior) SameDraw(ctx context.Context) (engine.Draw, error) {
	if !p.Controlled() {
		return p.draw, nil
	}
	p.draw.Covariance = p.controller.covariance()
	err := p.controller.complete(ctx, &p.draw, p.draws())
	return p.draw, err
}

// Lend lets the draws be the sampler's own float64 state, of which x is the narrowed copy, if it has no rim to crop.
func (p *Posterior) Lend(state []float64) {
	if p.lent = p.Frame == p.Bounds(); p.lent {
		p.draw.Values = state
	}
}

const bandRows = 16

func (p *Posterior) cropBand(_, band int) error {
	for i, cols := band*bandRows, p.Frame.Dx(); i < min((band+1)*bandRows, p.FramedRows()); i++ {
		if !p.lent {
			vec.Widen(p.draw.Values[i*cols:][:cols], p.Run(p.current, p.FramedRow(i), cols), p.Centre, p.Unit)
		}
		if p.Controlled() {
			vec.Widen(p.draw.Control[i*cols:][:cols], p.control.Run(p.FramedRow(i), cols), 0, p.Unit)
		}
	}
	return nil
}
