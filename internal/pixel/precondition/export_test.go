package precondition

import (
	"context"

	"example.com/carom/internal/numeric/vec"
)

// IgnoreWalls plants a fault: the control variate is the one for a posterior with none.
func (p *Posterior) IgnoreWalls() { p.controller = heedless{p.controller.(*localControl)} }

type heedless struct{ *localControl }

func (h heedless) control(ctx context.Context, x []float32, _ int) (vec.Patch, error) {
	if err := h.Gradient(ctx, h.workPatch, x, nil); err != nil {
		return vec.Patch{}, err
	}
	control, err := h.solve(ctx)
	copy(h.work, control)
	return h.workPatch, err
}

// Diagonal returns that of a Local's C for the frame, from one unit vector at a time.
func (p *Posterior) Diagonal(ctx context.Context) (diagonal []float64) {
	l := p.controller.(*localControl)
	for pixel := range l.Frame.Points {
		clear(l.work)
		l.work[l.Index(pixel)] = 1
		response, _ := l.solveBy(ctx, l.each)
		diagonal = append(diagonal, l.Unit*l.Unit*float64(response[l.Index(pixel)]))
	}
	return diagonal
}

// ProbeUpTo returns the estimate of the same, once there have been so many probes.
func (p *Posterior) ProbeUpTo(ctx context.Context, probes int) []float64 {
	prober := p.controller.(*localControl).prober
	for prober.probes < probes {
		_ = prober.probe(ctx)
	}
	return prober.diagonal
}
