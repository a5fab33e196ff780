package factorgraph

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/parallel"
)

// A point is a position, with the inputs that it gives. It tells what moving one variable would cost.
type point struct {
	*structure
	scheduler *parallel.Scheduler
	x, inputs []float64
	scratch   parallel.PerWorker[[]float64]
}

func newPoint(s *structure, scheduler *parallel.Scheduler) *point {
	return &point{structure: s, scheduler: scheduler, inputs: make([]float64, s.inputs()),
		scratch: parallel.NewPerWorker(scheduler, func() *[]float64 { return new(make([]float64, s.mostInputs)) })}
}

// moveTo adopts x, and returns its energy.
func (p *point) moveTo(ctx context.Context, x []float64) (float64, error) {
	p.x = x
	energies := make([]float64, parallel.Chunks(len(p.nodes)))
	err := p.scheduler.Run(ctx, len(energies), func(_, chunk int) error {
		nodes, energy := parallel.ChunkOf(p.nodes, chunk), 0.0
		for i := range nodes {
			if err := ctx.Err(); err != nil {
				return err
			}
			n := &nodes[i]
			for input := n.first; input < n.end; input++ {
				p.inputs[input] = p.evaluate(input, x)
			}
			value := n.Value(p.inputs[n.first:n.end])
			if math.IsNaN(value - value) {
				return fmt.Errorf("%s has the value %v: its variables must start, and stay, where it is finite",
					p.describe(int32(chunk*parallel.Chunk+i)), value)
			}
			energy += value
		}
		energies[chunk] = energy
		return nil
	})
	return floats.Sum(energies), err
}

// local returns the energy of a variable's factors, were it moved by step.
func (p *point) local(worker int, variable int32, step float64) (energy float64) {
	for same := range byFactor(p.linksOf(variable)) {
		n := &p.nodes[same[0].factor]
		inputs := append((*p.scratch.Of(worker))[:0], p.inputs[n.first:n.end]...)
		for _, l := range same {
			inputs[l.input-n.first] += l.weight * step
		}
		energy += n.Value(inputs)
	}
	return energy
}

// A move takes one variable a step further, to a new value, for a rise in the energy.
type move struct {
	variable       int32
	step, to, rise float64
}

// propose returns a move, whose rise is infinite if it meets a wall.
func (p *point) propose(variable int32, step float64) move {
	v, to := &p.variables[variable], p.x[variable]+step
	if v.circular {
		to = wrapAngle(to)
		step = to - p.x[variable]
	}
	if to <= v.low || to >= v.high {
		return move{variable, step, to, math.Inf(1)}
	}
	return move{variable, step, to, p.local(0, variable, step) - p.local(0, variable, 0)}
}

func (p *point) accept(m move) {
	p.x[m.variable] = m.to
	for _, l := range p.linksOf(m.variable) {
		p.inputs[l.input] += l.weight * m.step
	}
}

// reach returns roughly how far a variable can move while the others stay,
// searching by factors of two from a guess.
func (p *point) reach(worker int, variable int32, guess float64) float64 {
	v, here := &p.variables[variable], p.local(worker, variable, 0)
	// Curvature gives a scale even far from the mode. Where there is none, a rise does.
	open := func(step float64) bool {
		if end := p.x[variable] + 2*step; !(v.low < end && end < v.high) {
			return false
		}
		near, far := p.local(worker, variable, step)-here, p.local(worker, variable, 2*step)-here
		return math.Abs(far-2*near) < 1 && near < 16
	}
	tooFar := func(distance float64) bool { return !open(distance) && !open(-distance) }
	const mostTurns = 100
	shrinking := tooFar(guess)
	for range mostTurns {
		if shrinking {
			if !tooFar(guess / 2) {
				break
			}
			guess /= 2
		} else if guess *= 2; tooFar(guess) {
			break
		}
	}
	return guess
}

// measureReach updates every variable's reach, or as many as it can before it is told to skip the rest.
func (p *point) measureReach(ctx context.Context, reach []float64, skip func() bool) error {
	return p.scheduler.Run(ctx, parallel.Chunks(len(reach)), func(worker, chunk int) error {
		for k, guess := range parallel.ChunkOf(reach, chunk) {
			if err := ctx.Err(); err != nil || skip() {
				return err
			}
			i := chunk*parallel.Chunk + k
			reach[i] = p.reach(worker, int32(i), guess)
		}
		return nil
	})
}
