// Package sweep samples an energy that is given as expressions. A sweep moves every variable once:
//
//  1. The scales bounce in a tile of their own, and take Metropolis steps that carry the rest along.
//  2. The other variables, which are called latent, bounce in tiles. Those of a round run in parallel.
//
// Each step leaves the posterior invariant, and nothing in it depends on the clock or on the workers.
package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/formula/symbolic"
	"example.com/carom/internal/formula/tape"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/random"
)

// The families of streams below a chain's key.
const (
	startKey = iota
	sweepKeys
)

type process struct {
	env   engine.Env
	model *symbolic.Model
	chart *chart
	index *tape.Index
	whole *tape.Tape
	layout

	// The state is the coordinates x and the standardised velocities z.
	epoch
	sweeps int
	work   engine.Work // apart from the movers'

	tuning tuning
	// smooth means that the latent variables are much wider than they are given their neighbours.
	smooth  bool
	control control

	mark    mark
	hurried bool

	// The current round, for its tasks.
	ctx     context.Context
	group   *group
	round   []*tile
	key     random.Key
	jitter  float64
	runTask parallel.Task
	movers  parallel.PerWorker[mover]

	stream           random.Stream
	noise            []float32
	proposed, values []float64
}

// Start prepares a chain, given the expression of each of a model's factors.
func Start(ctx context.Context, env engine.Env, model *symbolic.Model, energies []symbolic.Expr) (engine.Process, error) {
	n := len(model.Variables)
	p := &process{
		env: env, model: model, chart: newChart(model.Variables), epoch: epoch{z: make([]float64, n)},
		proposed: make([]float64, n), values: make([]float64, n),
		movers: parallel.NewPerWorker(env.Scheduler, func() *mover { return new(mover) }),
	}
	p.runTask = p.runTile
	if err := p.compile(ctx, energies); err != nil {
		return nil, err
	}
	for _, c := range p.chart.coordinates {
		p.x = append(p.x, c.start())
	}
	if energy := p.energyAt(p.x); math.IsNaN(energy - energy) {
		return nil, checkStart(model, energies)
	}
	if env.Resuming {
		return p, nil
	}
	if err := p.findStart(ctx); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *process) name(variable int32) string {
	if p.model.Names == nil {
		return fmt.Sprint("variable ", variable)
	}
	return p.model.Names[variable]
}

func (p *process) energyAt(x []float64) float64 {
	p.whole.Gather(x)
	return p.whole.Energy()
}

// refit brings near up to date, in a graph without scales.
func (p *process) refit() {
	if p.scales == nil && p.fitted != p.latent.version {
		p.fitted = p.latent.version
		copy(p.near.precision, p.latent.precision)
		p.near.fit(p.centre, p.meanGradient)
	}
}

func (p *process) sweep(ctx context.Context, warming bool) error {
	key, tuning := p.env.Key.Child(sweepKeys).Child(p.sweeps), warming && !p.tuning.tuned
	p.sweeps++
	p.ctx, p.key, p.warming = ctx, key.Child(0), tuning
	p.jitter = 0.6 + 0.8*key.Child(1).Float64() // no one period suits all directions
	p.stream.Reset(key.Child(2))
	if p.hurried {
		p.walk()
		return nil
	}
	if p.scales != nil {
		if err := p.bounce(p.scales); err != nil {
			return err
		}
	}
	carried := p.scales != nil && p.sweeps%p.transport.every == 0
	if carried {
		p.carryScales(tuning)
	}
	if p.following {
		if p.latent.version++; carried {
			copy(p.latent.precision, p.near.precision)
		} else {
			p.curve(p.latent.precision, p.x)
		}
	}
	if p.latent.tiled() && !p.chart.angles && (carried || p.scales == nil && (p.smooth || len(p.latent.shared) > 0)) {
		p.refit()
		p.shiftCoarsely(tuning)
	}
	return p.bounce(p.latent)
}

// bounce runs each tile of one of a group's cuts.
func (p *process) bounce(g *group) error {
	// A quarter of a Gaussian's period leaves draws nearly independent. Tiles that hold each other back need to keep going.
	p.group, p.duration, p.persistence = g, p.jitter*p.tuning.stretch*math.Pi/2, 1-math.Pow(p.tuning.stretch, -0.8)
	if g.tiled() {
		p.duration, p.persistence = 2*p.jitter, 0.5
	}
	for _, p.round = range g.cuts[p.sweeps%len(g.cuts)] {
		if err := p.env.Scheduler.Run(p.ctx, len(p.round), p.runTask); err != nil {
			return err
		}
	}
	return nil
}

func (p *process) runTile(worker, i int) error {
	m, t := p.movers.Of(worker), p.round[i]
	if t.version != p.group.version {
		t.version = p.group.version
		t.factor.Factorise(p.group.precision)
	}
	m.stream.Reset(p.key.Child(int(t.Moving[0])))
	err := m.run(p.ctx, t, &p.epoch)
	if err != nil && !errors.Is(err, p.ctx.Err()) {
		return fmt.Errorf("%s, %w", p.describe(t), err)
	}
	return err
}

// describe names a few of a tile's variables, and says where they began its epoch.
func (p *process) describe(t *tile) string {
	const most = 4
	var names, values []string
	for _, variable := range slices.Sorted(slices.Values(t.Moving))[:min(most, len(t.Moving))] {
		names, values = append(names, p.name(variable)), append(values, fmt.Sprintf("%.4g", p.chart.variable(variable, p.x)))
	}
	others := ""
	if more := len(t.Moving) - most; more > 0 {
		others = fmt.Sprintf(" and %d more", more)
	}
	return fmt.Sprintf("near (%s), while moving %s%s", strings.Join(values, ", "), strings.Join(names, ", "), others)
}

func (p *process) Warm(ctx context.Context) (engine.Warmth, error) {
	if err := p.sweep(ctx, true); err != nil {
		return engine.Warmth{}, err
	}
	if !p.tuning.tuned {
		if err := p.learn(ctx); err != nil {
			return engine.Warmth{}, err
		}
	} else if p.controllable() && p.control.trials < trialSweeps {
		p.tryControl()
	}
	return engine.Warmth{Energy: p.energyAt(p.x), Tuned: p.tuning.tuned, Variables: len(p.x)}, nil
}

// unknownCovariance tells the chain that the control serves only the mean.
var unknownCovariance = []float64{0}

func (p *process) Step(ctx context.Context) (engine.Draw, error) {
	if err := p.sweep(ctx, false); err != nil {
		return engine.Draw{}, err
	}
	p.chart.variables(p.values, p.x)
	draw := engine.Draw{Values: p.values, Ranges: p.chart.ranges}
	if p.control.pays() {
		draw.Control, draw.Covariance = p.findControl(), unknownCovariance
	}
	return draw, nil
}

// Energy implements engine.EnergyMeter.
func (p *process) Energy(context.Context) (energy float64, known bool, err error) {
	return p.energyAt(p.x), true, nil
}

// Names implements engine.Named.
func (p *process) Names() []string { return p.model.Names }

func (p *process) Identity() uint64 { return p.model.Identity() }

func (p *process) Work() engine.Work {
	total := p.work
	for m := range p.movers.Made {
		total = total.Plus(m.work)
	}
	return total
}

func (p *process) Sync(c *codec.Codec) {
	c.Match(float64(engine.Automatic))
	joint := p.scales == nil
	if c.Bool(&joint); joint && p.scales != nil && c.Reading() {
		err := p.layOut(context.Background(), nil) // as warm-up had
		c.Require(err == nil, err)
	}
	c.Match(float64(len(p.latent.Moving)), float64(len(p.latent.precision)))
	p.setWork(p.Work())
	p.work.Sync(c)
	codec.Natural(c, &p.sweeps)
	c.Bool(&p.smooth)
	for _, values := range [][]float64{p.x, p.z, p.centre, p.meanGradient, p.sharedCentre} {
		c.Floats(values)
	}
	for _, g := range p.groups {
		g.sync(c)
	}
	if p.transport != nil {
		p.transport.sync(c)
	}
	p.tuning.sync(c)
	p.coarse.sync(c)
	p.control.sync(c)
}

func (p *process) setWork(total engine.Work) {
	p.work = total
	for m := range p.movers.Made {
		m.work = engine.Work{}
	}
}
