package pdmp

import (
	"context"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
)

const (
	// hurriedShare of an epoch has hardly any events.
	hurriedShare = 1e-5
	// hurriedProposals end even that, under bounds so loose that time hardly passes. Such a draw is not exact, and the chain warns of it.
	hurriedProposals = 64
)

func (p *process[T]) Hurry() {
	p.hurried = true
	if tiling, ok := p.tiling.(engine.Hurrier); ok {
		tiling.Hurry()
	}
}

func (p *process[T]) Mark() {
	n := len(p.state.X)
	if p.marked.X == nil {
		p.marked = engine.State{X: make([]float64, n), V: make([]float64, n)}
	}
	_ = p.env.Scheduler.Run(context.Background(), parallel.Chunks(n), p.markTask) // only cancellation fails it
	p.bookmark.Save(p.syncRest)
}

func (p *process[T]) markChunk(_, i int) error {
	copy(parallel.ChunkOf(p.marked.X, i), parallel.ChunkOf(p.state.X, i))
	copy(parallel.ChunkOf(p.marked.V, i), parallel.ChunkOf(p.state.V, i))
	return nil
}

func (p *process[T]) Undo() {
	copy(p.state.X, p.marked.X)
	copy(p.state.V, p.marked.V)
	p.bookmark.Restore(p.syncRest)
}

// syncRest is for what an epoch changes besides the state.
func (p *process[T]) syncRest(c *codec.Codec) {
	p.syncCounts(c)
	if _, opaque := p.tiling.(engine.Opaque); opaque {
		p.tiling.Sync(c)
	}
}
