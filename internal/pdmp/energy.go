package pdmp

import (
	"context"

	"example.com/carom/internal/engine"
)

// Energy implements engine.EnergyMeter for a graph, unless its sampler is there to avoid passes over the data.
func (p *process[T]) Energy(ctx context.Context) (energy float64, known bool, err error) {
	walker, known := p.tiling.(engine.Walker)
	if !known || p.layout.Subsample {
		return 0, false, nil
	}
	energy, err = walker.Place(ctx, p.state.X)
	return energy, true, err
}
