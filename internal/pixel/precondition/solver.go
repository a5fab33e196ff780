package precondition

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
	"example.com/carom/internal/pixel/prior"
)

// A Solver fits a Gaussian to a posterior, and draws nothing. Each of the prior's factors has a curvature of its own, which
// depends on the mean and the variance of its differences (Figueiredo, Bioucas-Dias and Nowak, "Majorization-minimization
// algorithms for wavelet-based image restoration", 2007). The mean comes from conjugate gradients, and each variance
// from the stationary Gaussian that has the curvatures of its neighbourhood. Its numbers are in the field's units.
type Solver struct {
	*energy.Field
	Mean []float32
	// Quadratics stand for the terms, which count with their Gains. Prior is the kinked one.
	Quadratics []energy.Quadratic
	Gains      []float32
	Prior      *prior.Quadratic
	Passes     *grid.Passes
	// Precisions are the sums of the rows of the likelihoods' Hessian.
	Precisions []float32

	barrier *barrier // if there are walls
	cells   *cells
	inverse *inverse
	// The images of conjugate gradients, which serve as work space in between.
	residual, direction, product, step []float32
	rounds                             int
	// fall is how far the last round lowered the Gaussian's energy.
	fall float64
}

// NewSolver starts from a mean, which it keeps and changes. The surrogate gives only the PSF's spectrum.
func NewSolver(f *energy.Field, quadratics []energy.Quadratic, g *Surrogate, mean []float32) *Solver {
	p := grid.NewPasses(f.Grid, f.Scheduler)
	s := &Solver{
		Field: f, Mean: mean, Quadratics: quadratics, Gains: slices.Repeat([]float32{1}, len(quadratics)), Prior: quadratics[f.Kinked()].(*prior.Quadratic),
		Passes: p, Precisions: p.New(), residual: p.New(), direction: p.New(), product: p.New(), step: p.New(),
	}
	if f.Positive {
		s.barrier = newBarrier(f)
		s.barrier.move, s.barrier.hold = p.New(), p.New()
	}
	s.cells = newCells(p, g, s.Prior.Orders())
	s.inverse = &inverse{Passes: p, spectrum: g, roots: p.New()}
	return s
}

// Linearise takes the curvatures that depend on the mean, and finds the variances under all of them.
func (s *Solver) Linearise() error {
	clear(s.Precisions)
	for k, q := range s.Quadratics {
		if curved, ok := q.(energy.Curved); ok {
			curved.Linearise(s.Mean)
		}
		if k != s.Kinked() {
			q.AddRowSums(s.Precisions, s.Gains[k])
		}
	}
	rows, diagonal := s.direction, s.inverse.roots
	clear(rows)
	s.Prior.AddRowSums(rows, 1)
	concentration := float32(s.inverse.spectrum.concentration)
	improper := s.Scheduler.Sum(len(rows), func(from, to int) (count float64) {
		for at := from; at < to; at++ {
			s.Precisions[at] = (s.Precisions[at] + vec.Abs(s.Precisions[at])) / 2 // a transform rounds
			if diagonal[at] = rows[at]/2 + concentration*s.Precisions[at]; !(diagonal[at] > 0) {
				count++
			}
		}
		return count
	})
	if improper > 0 {
		at := slices.IndexFunc(diagonal, func(d float32) bool { return !(d > 0) })
		return fmt.Errorf("the pixel at %s has no observation and no weight, so its posterior is improper: give it a weight", s.Describe(s.Size().Place(at)))
	}
	var walls []float32
	if s.barrier != nil {
		copy(s.barrier.mean, s.Mean)
		// A pixel's variance is about twice that with its neighbours held.
		s.barrier.fit(func(at int) float32 { return rows[at]/4 + concentration*s.Precisions[at] })
		walls = s.barrier.curvature
		vec.Blend(diagonal, 1, diagonal, 1, walls, 0, walls)
	}
	s.cells.fit(s.Precisions, walls, s.Prior)
	return nil
}

// Improve moves the mean most of the way to that of the Gaussian, as it was last linearised.
func (s *Solver) Improve(ctx context.Context, env engine.Env) error {
	if b := s.barrier; b != nil {
		s.addTo(b.curvature, 1, 1, b.hold)
		s.addTo(s.inverse.roots, 1, 1, b.hold)
	}
	s.inverse.fit(s.cells, s.rounds)
	s.rounds++
	if err := s.Evaluate(ctx, s.residual, s.Mean, s.addAll(energy.Quadratic.AddGradient, (*barrier).AddGradient), 1); err != nil {
		return err
	}
	clear(s.step)
	multiply, before := s.addAll(energy.Quadratic.AddProduct, (*barrier).AddProduct), math.Inf(1)
	s.fall = 0
	for step := 0; step < s.inverse.steps && (step == 0 || !env.Late()); step++ {
		if err := s.inverse.apply(ctx, s.product, s.residual); err != nil {
			return err
		}
		size := s.dot(s.residual, s.product)
		s.addTo(s.direction, size/before, 1, s.product)
		if err := s.Evaluate(ctx, s.product, s.direction, multiply, 1); err != nil {
			return err
		}
		length := size / s.dot(s.direction, s.product)
		if !(length > 0) || math.IsInf(length, 1) { // nothing is left but rounding
			break
		}
		s.addTo(s.step, 1, length, s.direction)
		s.addTo(s.residual, 1, -length, s.product)
		before, s.fall = size, s.fall+length*size/2
	}
	if s.barrier != nil {
		return s.stepOffWalls(ctx)
	}
	s.addTo(s.Mean, 1, -1, s.step)
	return nil
}

// stepOffWalls bends the step, and shortens it if the energy would then rise.
func (s *Solver) stepOffWalls(ctx context.Context) error {
	s.barrier.bend(s.step, s.inverse.roots)
	if err := cmp.Or(s.Evaluate(ctx, s.residual, s.Mean, s.addAll(energy.Quadratic.AddGradient, (*barrier).AddGradient), 1),
		s.Evaluate(ctx, s.product, s.step, s.addAll(energy.Quadratic.AddProduct, (*barrier).AddProduct), 1)); err != nil {
		return err
	}
	length := 2 * s.dot(s.residual, s.step) / s.dot(s.product, s.step)
	if !(length < 1) {
		length = 1
	}
	length = max(0, length)
	s.addTo(s.barrier.move, length, 0, s.step)
	s.addTo(s.Mean, 1, -length, s.step)
	return nil
}

func (s *Solver) addAll(term func(energy.Quadratic, *energy.Window, float32), wall func(*barrier, *energy.Window, float32)) func(*energy.Window, float32) {
	return func(w *energy.Window, c float32) {
		for k, q := range s.Quadratics {
			term(q, w, c*s.Gains[k])
		}
		if s.barrier != nil {
			wall(s.barrier, w, c)
		}
	}
}

func (s *Solver) dot(x, y []float32) float64 {
	return s.Scheduler.Sum(len(x), func(from, to int) float64 { return float64(vec.Dot(x[from:to], y[from:to])) })
}

// addTo sets x to keep·x + c·y.
func (s *Solver) addTo(x []float32, keep, c float64, y []float32) {
	s.Scheduler.Pass(len(x), func(from, to int) { vec.Blend(x[from:to], float32(keep), x[from:], float32(c), y[from:], 0, y[from:]) })
}

// Moments returns |Ed|² and E|d − Ed|² for the differences d of norm k. They last until the next call of any method but Prior's.
func (s *Solver) Moments(k int) (squares, variances []float32) {
	squares, variances = s.residual, s.product
	s.Prior.Squares(squares, k, s.Mean)
	s.cells.expand(variances, s.cells.shares[k])
	curvatures := s.Prior.Curvatures(k)
	s.Scheduler.Pass(len(variances), func(from, to int) {
		inverses := s.direction[from:to]
		copy(inverses, curvatures[from:to])
		vec.Reciprocal(inverses)
		vec.Product(variances[from:to], variances[from:], inverses)
	})
	return squares, variances
}

// Refit brings the prior's curvatures up to date with the mean.
func (s *Solver) Refit() {
	for k := range s.cells.shares {
		squares, variances := s.Moments(k)
		s.Prior.Refit(k, squares, variances)
	}
}

// Settle fits the curvatures to a mean that is known.
func (s *Solver) Settle(env engine.Env) error {
	for round := 0; round < 5 && !env.Late(); round++ {
		if err := s.Linearise(); err != nil {
			return err
		}
		s.Refit()
	}
	return nil
}

// Solve takes some rounds of all that, or if it is late only finds the variances.
func (s *Solver) Solve(ctx context.Context, env engine.Env, rounds int) error {
	for range rounds {
		if err := s.Linearise(); err != nil || env.Late() {
			return err
		}
		if err := s.Improve(ctx, env); err != nil {
			return err
		}
		s.Refit()
	}
	return nil
}

// Converge solves from a first guess, until a round gains next to nothing of the energy, which is about 1 for each pixel.
func (s *Solver) Converge(ctx context.Context, env engine.Env) error {
	const leastRounds, mostRounds, leastFall = 6, 60, 5e-4
	err := s.Solve(ctx, env, leastRounds)
	for err == nil && s.rounds < mostRounds && s.fall > leastFall*float64(len(s.Mean)) && !env.Late() {
		err = s.Solve(ctx, env, 1)
	}
	return err
}

// Determined returns the share of each pixel's degree of freedom that the data fix, and its sum. The image lasts as those of Moments do.
func (s *Solver) Determined() (each []float32, sum float64) {
	s.cells.expand(s.step, s.cells.determined)
	return s.step, s.Scheduler.Sum(len(s.step), func(from, to int) (sum float64) {
		for _, share := range s.step[from:to] {
			sum += float64(share)
		}
		return sum
	})
}

// WallPush returns about how much of a pixel's x·∂U its wall balances, which is 1 for a pixel that lies against it.
func (s *Solver) WallPush(at int) float32 { return -s.barrier.force[at] * s.barrier.mean[at] }

// SD returns about each pixel's standard deviation. The image lasts as those of Moments do.
func (s *Solver) SD() []float32 {
	s.cells.expand(s.step, s.cells.variances)
	s.Passes.Smooth(s.step, 0.7)
	for at, variance := range s.step {
		s.step[at] = grid.Sqrt(variance)
	}
	return s.step
}

// Scratch returns two images, which last as those of Moments do.
func (s *Solver) Scratch() (_, _ []float32) { return s.residual, s.product }
