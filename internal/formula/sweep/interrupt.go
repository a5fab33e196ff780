package sweep

import (
	"math"

	"example.com/carom/internal/engine"
)

// A mark is what a sweep changes. Once the tuning is over that is little, and a small model's sweep costs hardly more than a codec.
type mark struct {
	tuned    bool
	x, z     []float64
	sweeps   int
	work     engine.Work
	control  control
	inTuning engine.Bookmark
}

func (p *process) Mark() {
	m := &p.mark
	if m.tuned = p.tuning.tuned; !m.tuned {
		m.inTuning.Save(p.Sync)
		return
	}
	m.x, m.z, m.sweeps, m.work = append(m.x[:0], p.x...), append(m.z[:0], p.z...), p.sweeps, p.Work()
	m.control = p.control
}

func (p *process) Undo() {
	m := &p.mark
	if !m.tuned {
		m.inTuning.Restore(p.Sync)
		return
	}
	copy(p.x, m.x)
	copy(p.z, m.z)
	p.sweeps, p.control = m.sweeps, m.control
	p.setWork(m.work)
}

func (p *process) Hurry() { p.hurried = true }

// walk stands for a hurried sweep. It takes a few random-walk Metropolis steps, since even the shortest path may need any number of bounds.
func (p *process) walk() {
	const steps = 4
	energy := p.energyAt(p.x)
	for _, g := range p.groups {
		direction := make([]float64, len(g.Moving))
		for range steps {
			for k, z := range p.normals(len(direction)) {
				direction[k] = float64(z) / math.Sqrt(g.diagonal(k)*float64(len(direction)))
			}
			if next, moved := p.step(g, 1, direction, energy+p.stream.Exponential()); moved {
				energy = next
			}
		}
	}
}
