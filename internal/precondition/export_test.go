package precondition

import (
	"context"

	"example.com/carom/internal/vec"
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
