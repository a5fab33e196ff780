// Package pdmp runs a piecewise deterministic sampler in epochs of tiles. The
// samplers supply their event loops and the law of their velocities.
package pdmp

import (
	"context"
	"errors"
	"math"

	"example.com/carom/eventqueue"
	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/random"
)

// A Model can be cut into tiles.
type Model interface {
	Tiling(ctx context.Context, env engine.Env, layout engine.Layout) (engine.Tiling, error)
}

// Dynamics is what sets one sampler apart. T is the kind of tile that it moves.
type Dynamics[T engine.Tile] struct {
	Method  engine.Method
	NewTile func(engine.Tiling) T
	// Loop runs a tile's events until its clocks reach the end of the epoch.
	Loop func(T, *Clocks) error
	// Refresh draws velocities anew, with the given correlation to the old ones.
	// noise is scratch space of the same length.
	Refresh func(v []float64, noise []float32, correlation float64, stream *random.Stream)
	// RefreshRate, if set, says how fast that correlation decays.
	RefreshRate func(variables int, warming bool) float64
	// LongestEpoch limits the model's choice.
	LongestEpoch float64
}

// The families of streams below a chain's key, and below an epoch's.
const (
	modelKeys = iota
	epochKeys
)
const (
	cutKey = iota
	refreshKeys
	tileKeys
	loadKeys
)

// epochsPerAudit spaces the checks of all bounds, each of which costs about a gradient.
const epochsPerAudit = 8

type worker[T engine.Tile] struct {
	tile   T
	clocks Clocks
	noise  [parallel.Chunk]float32
}

type process[T engine.Tile] struct {
	Dynamics[T]
	env     engine.Env
	tiling  engine.Tiling
	state   engine.State
	epochs  int
	layout  engine.Layout
	earlier engine.Work // before the chain was resumed
	workers parallel.PerWorker[worker[T]]
	hurried bool

	// What Mark keeps. An image's state is too large to go through a codec in each epoch.
	marked   engine.State
	bookmark engine.Bookmark
	markTask parallel.Task

	// The current epoch, for its tasks.
	ctx                  context.Context
	key                  random.Key
	length, correlation  float64
	auditing             bool
	refreshTask, runTask parallel.Task
}

// Start prepares a chain.
func Start[T engine.Tile](
	ctx context.Context, env engine.Env, model Model, layout engine.Layout, d Dynamics[T],
) (engine.Process, error) {
	if model == nil {
		return nil, errors.New("the sampler has no Model")
	}
	if layout.Tile < 0 || layout.Block < 0 {
		return nil, errors.New("the sizes of tiles and blocks must not be negative")
	}
	if env.NewQueue == nil {
		env.NewQueue = func() eventqueue.Queue { return new(eventqueue.Tournament) }
	}
	modelEnv := env
	modelEnv.Key = env.Key.Child(modelKeys)
	tiling, err := model.Tiling(ctx, modelEnv, layout)
	if err != nil {
		return nil, err
	}
	x := tiling.Start()
	p := &process[T]{
		Dynamics: d,
		env:      env,
		tiling:   tiling,
		layout:   layout,
		state:    engine.State{X: x, V: make([]float64, len(x))},
	}
	_, opaque := tiling.(engine.Opaque)
	mostUnchecked := proposalsPerCheck
	if opaque {
		mostUnchecked = 1
	}
	p.workers = parallel.NewPerWorker(env.Scheduler, func() *worker[T] {
		return &worker[T]{tile: d.NewTile(tiling), clocks: Clocks{queue: env.NewQueue(), mostUnchecked: mostUnchecked}}
	})
	p.refreshTask, p.runTask, p.markTask = p.refresh, p.runTile, p.markChunk
	return p, nil
}

func (p *process[T]) Warm(ctx context.Context) (engine.Warmth, error) {
	if err := p.epoch(ctx, true); err != nil {
		return engine.Warmth{}, err
	}
	return p.tiling.Adapt(ctx, p.state.X)
}

func (p *process[T]) Step(ctx context.Context) (engine.Draw, error) {
	if err := p.epoch(ctx, false); err != nil {
		return engine.Draw{}, err
	}
	return p.tiling.Observe(ctx, p.state.X)
}

func (p *process[T]) Work() engine.Work {
	total := p.earlier
	for w := range p.workers.Made {
		total = total.Plus(w.clocks.Work)
	}
	return total
}

func (p *process[T]) Identity() uint64 { return p.tiling.Identity() }

func (p *process[T]) CoarseIdentity() uint64 { return engine.CoarseIdentity(p.tiling) }

func (p *process[T]) Names() []string { return engine.NamesOf(p.tiling) }

func (p *process[T]) Sync(c *codec.Codec) {
	c.Match(float64(p.Method), float64(p.layout.Tile), float64(p.layout.Block))
	p.syncCounts(c)
	c.Floats(p.state.X)
	c.Floats(p.state.V)
	p.tiling.Sync(c)
}

func (p *process[T]) syncCounts(c *codec.Codec) {
	work := p.Work()
	work.Sync(c)
	if c.Reading() {
		p.earlier = work
		for w := range p.workers.Made {
			w.clocks.Work = engine.Work{}
		}
	}
	codec.Natural(c, &p.epochs)
}

func (p *process[T]) epoch(ctx context.Context, warming bool) error {
	p.ctx, p.key = ctx, p.env.Key.Child(epochKeys).Child(p.epochs)
	p.length = min(p.tiling.Epoch(warming), p.LongestEpoch)
	if p.hurried {
		p.length *= hurriedShare
	}
	switch {
	case p.epochs == 0:
		p.correlation = 0
	case p.RefreshRate == nil:
		p.correlation = 1
	default:
		rate := p.RefreshRate(len(p.state.X), warming)
		if asking, ok := p.tiling.(engine.Refreshed); ok {
			rate = max(rate, asking.Refreshment())
		}
		p.correlation = gatheredCorrelation(rate*p.length, p.epochs)
	}
	p.auditing = warming || p.epochs%epochsPerAudit == 0
	p.epochs++
	if p.correlation < 1 {
		if err := p.env.Scheduler.Run(ctx, parallel.Chunks(len(p.state.V)), p.refreshTask); err != nil {
			return err
		}
	}
	return p.env.Scheduler.Run(ctx, p.tiling.Cut(uint64(p.key.Child(cutKey))), p.runTask)
}

// gatheredCorrelation gives several epochs' refreshment at once if each one's decay is slight, since it costs a pass however little it changes.
func gatheredCorrelation(decay float64, epoch int) float64 {
	const slight, mostEpochs = 0.1, 8
	if epochs := int(max(1, min(mostEpochs, slight/decay))); epoch%epochs == 0 {
		return math.Exp(-decay * float64(epochs))
	}
	return 1
}

func (p *process[T]) refresh(worker, chunk int) error {
	w, v := p.workers.Of(worker), parallel.ChunkOf(p.state.V, chunk)
	w.clocks.Stream.Reset(p.key.Child(refreshKeys).Child(chunk))
	p.Refresh(v, w.noise[:len(v)], p.correlation, &w.clocks.Stream)
	return nil
}

func (p *process[T]) runTile(worker, tile int) error {
	w := p.workers.Of(worker)
	w.clocks.Stream.Reset(p.key.Child(tileKeys).Child(tile))
	state := engine.State{X: p.state.X, V: p.state.V, Key: p.key.Child(loadKeys).Child(tile)}
	clocks := w.tile.Load(tile, state)
	w.clocks.hurried = p.hurried
	w.clocks.start(p.ctx, w.tile, clocks, p.length)
	if err := p.Loop(w.tile, &w.clocks); err != nil {
		return err
	}
	if p.auditing {
		if err := w.clocks.auditAll(clocks); err != nil {
			return err
		}
	}
	w.tile.Store(w.clocks.end)
	return nil
}
