package precondition

import (
	"context"

	"example.com/carom/internal/numeric/vec"
)

// IgnoreWalls plants a fault: the control variate is the one for a posterior with none.
func (p *Posterior) IgnoreWalls() { p.fit = heedless{p.fit.(*Local)} }

type heedless struct{ *Local }

func (h heedless) control(ctx context.Context, x []float32) (vec.Patch, error) {
	if err := h.Gradient(ctx, h.workPatch, x, nil); err != nil {
		return vec.Patch{}, err
	}
	control, err := h.solve(ctx)
	copy(h.work, control)
	return h.workPatch, err
}

// Diagonal returns that of a Local's C for the frame, from one unit vector at a time.
func (p *Posterior) Diagonal(ctx context.Context) (diagonal []float64) {
	l := p.fit.(*Local)
	for pixel := range l.Frame.Points {
		clear(l.work)
		l.work[l.Index(pixel)] = 1
		response, _ := l.solve(ctx)
		diagonal = append(diagonal, l.Unit*l.Unit*float64(response[l.Index(pixel)]))
	}
	return diagonal
}

// ProbeUpTo returns the estimate of the same, once there have been so many probes.
func (p *Posterior) ProbeUpTo(ctx context.Context, probes int) []float64 {
	for p.fit.(*Local).prober.probes < probes {
		_ = p.fit.(*Local).prober.probe(ctx)
	}
	return p.draw.Covariance
}
