package imaging

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/pixel/proximal"
	"example.com/carom/internal/problem"
)

// A Mode is the most probable image.
type Mode struct {
	Image      *mat.Dense
	Iterations int
	// Converged means that over the last third of the iterations the image moved, in
	// root mean square, by less than a thousandth of the posterior standard deviation.
	Converged bool
}

// Mode finds the posterior's mode by the method of Chambolle and Pock.
func (p *Posterior) Mode(ctx context.Context, effort Effort) (Mode, error) {
	if err := cmp.Or(p.check(), problem.Effort(effort).Check()); err != nil {
		return Mode{}, err
	}
	values, iterations, converged, err := proximal.Mode(ctx, problem.Effort(effort).Env(), p.energy)
	if err != nil {
		return Mode{}, err
	}
	return Mode{mat.NewDense(p.energy.FramedRows(), p.energy.Frame.Dx(), values), iterations, converged}, nil
}
