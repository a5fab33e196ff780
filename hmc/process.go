package hmc

import (
	"context"
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/random"
)

const (
	// mostSteps cuts a path short where the posterior is very stiff, so that a run still makes draws.
	mostSteps = 400
	// tuningPaths are the fewest from which the step is tuned.
	tuningPaths = 10
	// typicalError is the mean size of a path's error in the energy, at which about three in four are accepted.
	typicalError = 0.55
	// wildError, in units of that, is the most that one path counts for in tuning.
	wildError = 3
)

// The streams below a path's key.
const (
	stepKey = iota
	lengthKey
	momentumKey
	testKey
)

type process struct {
	engine.Flow
	key random.Key
	course
	marked  course
	hurried bool
}

// A course is what a path changes, besides the position.
type course struct {
	paths, moves int
	step         float64
	work         engine.Work
}

func (p *process) accept() {
	p.Accept()
	p.moves++
}

func (p *process) Mark() { p.marked = p.course }

func (p *process) Undo() {
	if p.moves > p.marked.moves {
		p.Retract()
	}
	p.course = p.marked
}

func (p *process) Hurry() {
	p.hurried = true
	p.Flow.Hurry()
}

// propose varies the step and the length, so that no pixel's period or stiffness can trap the chain.
func (p *process) propose(ctx context.Context) (energyError float64, key random.Key, err error) {
	key = p.key.Child(p.paths)
	step := p.step * (0.8 + 0.4*key.Child(stepKey).Float64())
	steps := int(math.Ceil(min(mostSteps, engine.PathLength/p.step) * (0.6 + 0.8*key.Child(lengthKey).Float64())))
	if p.hurried {
		steps = 1
	}
	p.paths++
	p.work.Gradients += int64(steps + 1)
	energyError, err = p.Propose(ctx, key.Child(momentumKey), step, steps)
	return energyError, key, err
}

// Warm accepts any path that has not blown up. Far from the posterior's typical set, nearly all would fail the test.
func (p *process) Warm(ctx context.Context) (engine.Warmth, error) {
	energyError, _, err := p.propose(ctx)
	if err != nil {
		return engine.Warmth{}, err
	}
	blownUp := engine.BlownUp(energyError, p.Variables())
	if blownUp {
		p.step /= 2
	} else {
		p.accept()
		p.tune(energyError)
	}
	return engine.Warmth{Energy: p.Energy(), Tuned: p.paths > tuningPaths && !blownUp, Variables: p.Variables(), NearDraw: true}, nil
}

// tune takes the error to go as the step squared. The gain falls, so that the step comes to an average over many paths.
func (p *process) tune(energyError float64) {
	if p.paths == 1 { // its error is mostly the start's
		return
	}
	gain, excess := min(0.6, 4/float64(p.paths+3)), min(wildError, math.Abs(energyError)/typicalError)-1
	p.step = min(engine.PathLength, p.step*math.Exp(-gain*excess/2))
}

func (p *process) Step(ctx context.Context) (engine.Draw, error) {
	energyError, key, err := p.propose(ctx)
	if err != nil {
		return engine.Draw{}, err
	}
	if energyError < -math.Log(key.Child(testKey).Float64()) {
		p.accept()
		p.work.Events++
	} else {
		p.work.Rejections++
	}
	return p.Observe(ctx)
}

func (p *process) Work() engine.Work { return p.work }

func (p *process) Sync(c *codec.Codec) {
	c.Match(float64(engine.HMC))
	p.work.Sync(c)
	codec.Natural(c, &p.paths)
	c.Float(&p.step)
	c.Require(p.step > 0, codec.ErrMalformed)
	p.Flow.Sync(c)
}
