// Package metropolis is random-walk Metropolis, as a baseline for the samplers
// that use gradients.
package metropolis

import (
	"context"
	"math"

	"example.com/carom/factorgraph"
	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/random"
)

// Sampler moves one variable at a time, by a Gaussian step that it tunes for each
// during warm-up. It uses only the factors' values, and one goroutine a chain. In
// its results, Events are the accepted moves.
//
// Metropolis, Rosenbluth, Rosenbluth, Teller and Teller (1953), "Equation of state calculations by fast computing machines".
// Roberts and Rosenthal (2009), "Examples of adaptive MCMC".
type Sampler struct{ Model *factorgraph.Graph }

// Exact reports true.
func (Sampler) Exact() bool { return true }

const (
	bestAcceptance = 0.44
	tuningSweeps   = 400
	// leastMoves in a draw make the statistics cost little beside them.
	leastMoves = 16
)

// Start is called by chain.Run.
func (s Sampler) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	tiling, err := s.Model.Tiling(ctx, env, engine.Layout{Tile: math.MaxInt32})
	if err != nil {
		return nil, err
	}
	p := &process{walker: tiling.(engine.Walker), key: env.Key, x: tiling.Start()}
	p.noise, p.moving = make([]float32, len(p.x)), len(p.x)
	for i := range p.x {
		p.steps = append(p.steps, 2*p.walker.Reach(i))
	}
	return p, nil
}

type process struct {
	walker        engine.Walker
	key           random.Key
	x, steps      []float64
	draws, sweeps int // sweeps counts those that tuned
	moving        int // the number of variables that a sweep visits
	work          engine.Work
	bookmark      engine.Bookmark

	stream random.Stream
	noise  []float32
}

// travel returns the energy at its start.
func (p *process) travel(ctx context.Context, tune bool) (float64, error) {
	energy, err := p.walker.Place(ctx, p.x)
	p.draws++
	p.stream.Reset(p.key.Child(p.draws))
	for moves := 0; moves < leastMoves && err == nil; moves += len(p.x) {
		err = p.sweep(ctx, tune)
	}
	return energy, err
}

func (p *process) sweep(ctx context.Context, tune bool) error {
	p.stream.Normals(p.noise)
	if tune {
		p.sweeps++
	}
	for i, z := range p.noise[:p.moving] {
		if err := ctx.Err(); err != nil {
			return err
		}
		moved, err := p.walker.Walk(i, p.steps[i]*float64(z), p.stream.Exponential())
		if err != nil {
			return err
		}
		surplus := -bestAcceptance
		if moved {
			p.work.Events++
			surplus++
		} else {
			p.work.Rejections++
		}
		if tune {
			p.steps[i] *= math.Exp(surplus * min(1, 20/float64(p.sweeps)))
			// On a flat circle all moves are accepted, and the step would grow until rounding ruled it.
			if ranges := p.walker.Ranges(); ranges != nil {
				p.steps[i] = min(p.steps[i], ranges[i].High-ranges[i].Low)
			}
		}
	}
	return nil
}

func (p *process) Warm(ctx context.Context) (engine.Warmth, error) {
	energy, err := p.travel(ctx, p.sweeps < tuningSweeps)
	return engine.Warmth{Energy: energy, Tuned: p.sweeps >= tuningSweeps, Variables: len(p.x)}, err
}

func (p *process) Step(ctx context.Context) (engine.Draw, error) {
	_, err := p.travel(ctx, false)
	return engine.Draw{Values: p.x, Ranges: p.walker.Ranges()}, err
}

// Energy implements engine.EnergyMeter.
func (p *process) Energy(ctx context.Context) (energy float64, known bool, err error) {
	energy, err = p.walker.Place(ctx, p.x)
	return energy, true, err
}

func (p *process) Mark() { p.bookmark.Save(p.Sync) }

func (p *process) Undo() { p.bookmark.Restore(p.Sync) }

func (p *process) Hurry() { p.moving = min(p.moving, leastMoves) }

func (p *process) Work() engine.Work { return p.work }

func (p *process) Identity() uint64 { return p.walker.Identity() }

func (p *process) CoarseIdentity() uint64 { return engine.CoarseIdentity(p.walker) }

func (p *process) Names() []string { return engine.NamesOf(p.walker) }

func (p *process) Sync(c *codec.Codec) {
	c.Match(float64(engine.Metropolis))
	p.work.Sync(c)
	codec.Natural(c, &p.draws, &p.sweeps)
	c.Floats(p.x)
	c.Floats(p.steps)
}
