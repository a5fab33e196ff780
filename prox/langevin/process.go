package langevin

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/random"
)

// gradientsPerPoint is the spacing of the points that a path's moments are taken from.
const gradientsPerPoint = 12

// A stepper is one sampler's rule.
type stepper interface {
	// step moves the process's x.
	step(ctx context.Context, warming bool) error
	tuned() bool
	sync(c *codec.Codec)
}

// A process is what the samplers share.
type process[F engine.Real] struct {
	plan
	vectors[F]
	potential engine.Potential[F]
	stepper   stepper
	key       random.Key
	steps     int
	work      engine.Work
	bookmark  engine.Bookmark

	x []F
	// The path's moments are summed as offsets from where it began.
	origin, sum, squares []F
	travels              []float64 // by chunk
}

func newProcess[F engine.Real](env engine.Env, potential engine.Potential[F], plan plan) *process[F] {
	x := slices.Clone(potential.Start())
	p := &process[F]{
		plan:      plan,
		vectors:   newVectors[F](env.Scheduler, len(x)),
		potential: potential,
		key:       env.Key.Child(-2),
		x:         x,
	}
	p.origin = p.vector()
	p.sum = p.vector()
	p.squares = p.vector()
	p.travels = make([]float64, parallel.Chunks(len(x)))
	p.stepper = p.newStepper()
	return p
}

func (p *process[F]) newStepper() stepper {
	switch p.method {
	case engine.MYULA:
		return newOverdamped(p)
	case engine.MYUULA:
		return newUnderdamped(p)
	case engine.SKROCK:
		return newStabilised(p)
	}
	return newAdjusted(p)
}

// Mark keeps x as the origin, which a path does too.
func (p *process[F]) Mark() {
	copy(p.origin, p.x)
	p.bookmark.Save(p.syncRest)
}

func (p *process[F]) Undo() {
	copy(p.x, p.origin)
	p.bookmark.Restore(p.syncRest)
}

// syncRest is for what a path changes besides x.
func (p *process[F]) syncRest(c *codec.Codec) {
	p.work.Sync(c)
	codec.Natural(c, &p.steps)
	p.stepper.sync(c)
	p.potential.SyncSolver(c)
}

func (p *process[F]) Hurry() {
	p.gradientsPerDraw = 1
	if s, ok := p.stepper.(*stabilised[F]); ok {
		s.setStages(2, min(p.step, longestStep(2)/p.lipschitz))
	}
	if potential, ok := p.potential.(engine.Hurrier); ok {
		potential.Hurry()
	}
}

// stepKey names the random numbers of the current step.
func (p *process[F]) stepKey() random.Key { return p.key.Child(p.steps) }

// move sets dst to a·x + b·y + c·∇U_λ(x).
func (p *process[F]) move(ctx context.Context, dst []F, a float64, x []F, b float64, y []F, c float64) error {
	p.work.Gradients++
	return p.potential.Move(ctx, dst, a, x, b, y, c, engine.Envelope{Lambda: p.lambda})
}

// travel takes the steps between two draws, and leaves their moments in sum and squares.
func (p *process[F]) travel(ctx context.Context, warming bool) error {
	cost := max(1, p.stages)
	spacing := (min(gradientsPerPoint, p.gradientsPerDraw)-1)/cost + 1
	points := (p.gradientsPerDraw-1)/(spacing*cost) + 1
	if warming && p.method == engine.SKROCK {
		points = 1 // one of its steps goes as far as a draw of the others
	}
	copy(p.origin, p.x)
	for point := range points {
		for range spacing {
			p.steps++
			if err := p.stepper.step(ctx, warming); err != nil {
				return err
			}
		}
		err := p.each(ctx, func(_ int, c chunk) { p.addPoint(c, point == 0, point == points-1, 1/F(points)) })
		if err != nil {
			return err
		}
	}
	// Once settled, a chain moves no faster than its noise would carry it. Before, it may be far from home.
	moved, noise := floats.Sum(p.travels)/float64(len(p.x)), 2*p.step*float64(points*spacing)
	if math.IsNaN(moved-moved) || !warming && moved > 1e6*noise {
		return ErrDiverged
	}
	return nil
}

func (p *process[F]) addPoint(c chunk, first, last bool, share F) {
	x := p.x[c.from:c.to]
	origin := p.origin[c.from:c.to]
	sum := p.sum[c.from:c.to]
	squares := p.squares[c.from:c.to]
	if first {
		clear(sum)
		clear(squares)
	}
	addOffsets(sum, squares, x, origin)
	if last {
		var travel F
		for i := range x {
			mean, square := share*sum[i], share*squares[i]
			sum[i], squares[i], travel = origin[i]+mean, square-mean*mean, travel+square
		}
		p.travels[c.index] = float64(travel)
	}
}

func (p *process[F]) Warm(ctx context.Context) (engine.Warmth, error) {
	if err := p.travel(ctx, true); err != nil {
		return engine.Warmth{}, err
	}
	energy, err := p.potential.Energy(ctx, p.x, engine.Envelope{Lambda: p.lambda})
	if err == nil && math.IsNaN(energy-energy) {
		err = ErrDiverged
	}
	return engine.Warmth{Energy: energy, Tuned: p.stepper.tuned(), Variables: len(p.x)}, err
}

func (p *process[F]) Step(ctx context.Context) (engine.Draw, error) {
	if err := p.travel(ctx, false); err != nil {
		return engine.Draw{}, err
	}
	draw, err := p.potential.Observe(ctx, p.x, p.sum, p.squares)
	if p.method != engine.PMALA && p.asked == nil {
		draw.Ranges = nil // an envelope has no walls
	}
	return draw, err
}

func (p *process[F]) Work() engine.Work { return p.work }

func (p *process[F]) Identity() uint64 { return p.withSettings(p.potential.Identity()) }

func (p *process[F]) CoarseIdentity() uint64 {
	return p.withSettings(engine.CoarseIdentity(p.potential))
}

// withSettings adds the settings of an approximate sampler to an identity, since its bias depends on them.
func (p *process[F]) withSettings(identity uint64) uint64 {
	if p.method == engine.PMALA {
		return identity
	}
	s := cmp.Or(p.asked, &p.plan)
	return codec.Fingerprint(func(c *codec.Codec) {
		c.Word(&identity)
		c.Match(float64(s.method), float64(float32(s.lambda)), float64(float32(s.step)), float64(s.stages))
	})
}

func (p *process[F]) Sync(c *codec.Codec) {
	c.Match(float64(p.method))
	p.work.Sync(c)
	codec.Natural(c, &p.steps)
	syncVector(c, p.x)
	if p.asked != nil {
		c.Float(&p.lipschitz, &p.step)
		codec.Natural(c, &p.stages)
		if c.Require(p.stages <= mostStages, codec.ErrMalformed); c.Reading() {
			p.stepper = p.newStepper()
		}
	}
	p.stepper.sync(c)
	p.potential.Sync(c)
}
