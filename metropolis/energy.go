package metropolis

import "context"

// Energy implements engine.EnergyMeter.
func (p *process) Energy(ctx context.Context) (energy float64, known bool, err error) {
	energy, err = p.walker.Place(ctx, p.x)
	return energy, true, err
}
