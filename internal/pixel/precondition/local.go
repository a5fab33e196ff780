package precondition

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/random"
)

// Local is a Gaussian that follows a posterior from place to place: each factor has a curvature of its
// own, which depends on the mean and the variance that the Gaussian gives it. A Solver fits those.
// Its precision Q is applied and never stored. Its numbers are in the field's units.
type Local struct {
	*clenshaw

	surrogate     *Surrogate // of the typical weights
	inverse, root series
	// kinkedRows is the kinked term's part of the row sums.
	kinkedRows, work []float32
	workPatch        vec.Patch
	stream           random.Stream
	key              random.Key
	// concentration is the diagonal's share in a row of HᵀH, times four.
	concentration float32
}

// NewLocal returns the Gaussian of some quadratics, one for each of a field's terms.
func NewLocal(f *energy.Field, quadratics []energy.Quadratic, key random.Key) *Local {
	l := &Local{clenshaw: newClenshaw(f, quadratics), key: key, kinkedRows: make([]float32, f.Pixels()), work: make([]float32, f.Pixels())}
	l.workPatch = f.Patch(l.work)
	l.stream.Reset(key)
	l.concentration = float32(4 * concentration(f.Outline()))
	return l
}

// concentration returns the diagonal of Σ precision·HᵀH, over Σ precision.
func concentration(o energy.Outline) (sum float64) {
	for _, y := range o.Observations {
		sum += y.Precision / o.Precision() * floats.Dot(y.Kernel.Weights, y.Kernel.Weights)
	}
	return sum
}

// adopt follows every change in the quadratics or their gains.
func (l *Local) adopt() error {
	clear(l.kinkedRows)
	clear(l.work)
	for k, q := range l.quadratics {
		if l.Terms[k].Limits().Kinked() {
			q.AddRowSums(l.kinkedRows, l.Gains[k])
		} else {
			q.AddRowSums(l.work, l.Gains[k])
		}
	}
	if l.barrier != nil {
		// A row's sum is about twice its diagonal, and a pixel's variance about twice that with its neighbours held.
		l.barrier.fit(func(at int) float32 { return (l.kinkedRows[at] + l.concentration*max(0, l.work[at])) / 4 })
	}
	var needs termsNeeded
	for at, data := range l.work {
		data, prior := max(0, data), l.kinkedRows[at]
		if !(data+prior > 0) {
			return fmt.Errorf("the pixel at %s has no observation and no weight, so its posterior is improper: give it a weight",
				l.Describe(l.Size().Place(at)))
		}
		wall := l.wallCurvature(at)
		l.perRow[at] = 1 / (data + prior + wall)
		// The data alone hold the lowest frequencies, and the prior alone those that the blur removes.
		needs.add((wall+min(data, prior/4))*l.perRow[at], l.roughVariance(at))
	}
	terms := needs.most()
	inverse := reciprocal(terms)
	l.inverse, l.root = interpolate(terms, inverse), interpolate(terms, func(x float64) float64 { return math.Sqrt(inverse(x)) })
	return nil
}

// roughVariance is the geometric mean of a pixel's variances with the data and without them.
func (l *Local) roughVariance(at int) float64 {
	return math.Sqrt(float64(l.perRow[at]) / float64(l.kinkedRows[at]+4*l.wallCurvature(at)+1e-4/l.perRow[at]))
}

func (l *Local) wallCurvature(at int) float32 {
	if l.barrier == nil {
		return 0
	}
	return l.barrier.curvature[at]
}

// solve returns about Q⁻¹ times the work space, which lasts until the next solve or deviation.
func (l *Local) solve(ctx context.Context) ([]float32, error) { return l.solveBy(ctx, l.inverse) }

// solveBy is solve with another series in place of the inverse.
func (l *Local) solveBy(ctx context.Context, s series) ([]float32, error) {
	for at, scale := range l.perRow {
		l.work[at] *= scale
	}
	return l.apply(ctx, s, l.work)
}

// deviation returns about a draw less the mean, which lasts until the next call of any method.
func (l *Local) deviation(ctx context.Context) ([]float32, error) {
	l.stream.Normals(l.work)
	for at, scale := range l.perRow {
		l.work[at] *= float32(math.Sqrt(float64(scale)))
	}
	return l.apply(ctx, l.root, l.work)
}

// moveTo takes the curvatures that depend on the mean.
func (l *Local) moveTo(mean []float32) error {
	for _, q := range l.quadratics {
		if curved, ok := q.(energy.Curved); ok {
			curved.Linearise(mean)
		}
	}
	if l.barrier != nil {
		copy(l.barrier.mean, mean)
	}
	return l.adopt()
}

func (l *Local) descend(ctx context.Context, env engine.Env, x []float32) error {
	var err error
	switch {
	case env.Late():
	case l.Start != nil:
		err = NewSolver(l.Field, l.quadratics, l.surrogate, x).Settle(env)
	default:
		err = NewSolver(l.Field, l.quadratics, l.surrogate, x).Converge(ctx, env)
	}
	if err != nil {
		return err
	}
	return l.moveTo(x)
}

// velocities takes the speeds from a few draws. It smooths their squares after dividing
// by a guess, which has the detail that so few draws cannot show.
func (l *Local) velocities(ctx context.Context, env engine.Env, _ []float32) (Velocities, error) {
	const mostDraws, window = 4, 1.5
	ratios, draws := make([]float64, l.Pixels()), 0.0
	for ; draws < mostDraws && (draws == 0 || !env.Late()); draws++ {
		deviation, err := l.deviation(ctx)
		if err != nil {
			return Velocities{}, err
		}
		for at, z := range deviation {
			ratios[at] += float64(z) * float64(z) / l.roughVariance(at)
		}
	}
	l.Smooth(ratios, window)
	speeds := make([]float32, len(ratios))
	for at, ratio := range ratios {
		speeds[at] = float32(math.Sqrt(max(float64(l.perRow[at]), ratio/draws*l.roughVariance(at))))
	}
	favourWide(speeds)
	coverage, err := coverageOf(ctx, l.Field)
	if err != nil {
		return Velocities{}, err
	}
	correlation := l.surrogate.correlation(candidateCorrelations(l.Field, coverage))
	return Velocities{speeds, correlation}, nil
}

// initialDraw stretches a deviation z until z·∇U is the number of pixels, as it is on average for a
// draw of the posterior itself. Warm-up would take long to put that right.
func (l *Local) initialDraw(ctx context.Context, env engine.Env, x []float32) error {
	const turns = 4
	z, err := l.deviation(ctx)
	if err != nil {
		return err
	}
	if l.Positive {
		for at := range x { // a bright pixel gets about its normal law, and one at the wall a skewed one
			x[at] *= float32(math.Exp(min(1, float64(z[at]/x[at])) - min(0.5, float64(z[at]*z[at]/(x[at]*x[at]))/2)))
		}
		return nil
	}
	draw, stretch := l.older, 1.0
	for turn := 0; turn < turns && !env.Late(); turn++ {
		vec.Blend(draw, 1, x, float32(stretch), z, 0, z)
		if err := l.Gradient(ctx, l.workPatch, draw, nil); err != nil {
			return err
		}
		virial := 0.0
		for at, g := range l.work {
			virial += stretch * float64(g) * float64(z[at])
		}
		// It grows as the stretch under the prior, and as its square under the data.
		stretch *= math.Pow(max(0.7, min(1.5, float64(len(x))/max(1, virial))), 0.7)
	}
	vec.Blend(x, 1, x, float32(stretch), z, 0, z)
	return nil
}

func (l *Local) sync(c *codec.Codec) {
	for _, q := range l.quadratics {
		q.Sync(c)
	}
	if l.barrier != nil {
		l.barrier.sync(c)
	}
	if c.Reading() {
		c.Require(l.adopt() == nil, codec.ErrMalformed)
	}
}

func (l *Local) hurryIf(hurried func() bool) { l.hurried = hurried }
