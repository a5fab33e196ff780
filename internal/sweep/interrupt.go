package sweep

import (
	"math"

	"example.com/carom/internal/codec"
)

func (p *process) Mark() { p.bookmark.Save(p.syncChanging) }

func (p *process) Undo() { p.bookmark.Restore(p.syncChanging) }

// syncChanging is for what a sweep changes, which is little once the tuning is over.
func (p *process) syncChanging(c *codec.Codec) {
	tuned := p.tuning.tuned
	if c.Bool(&tuned); !tuned {
		p.Sync(c)
		return
	}
	p.syncCounts(c)
	c.Floats(p.x)
	c.Floats(p.z)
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
