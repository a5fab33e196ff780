package imaging

import (
	"context"

	"gonum.org/v1/gonum/mat"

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
	image, iterations, converged, err := p.inner().Mode(ctx, problem.Effort(effort))
	return Mode{image, iterations, converged}, err
}
