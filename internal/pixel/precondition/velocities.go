package precondition

import (
	"context"
	"math"
	"slices"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/forward"
)

// Velocities describes the velocity covariance that suits a posterior, which is the bouncy sampler's preconditioner.
type Velocities struct {
	// Speeds are rough standard deviations of the pixels, over the surrogate's.
	Speeds      []float32
	Correlation Correlation
}

func (v *Velocities) sync(c *codec.Codec) {
	c.Singles(v.Speeds)
	c.Float(&v.Correlation.Down, &v.Correlation.Across)
	c.Require(math.Abs(v.Correlation.Down) < 0.5 && math.Abs(v.Correlation.Across) < 0.5, codec.ErrMalformed)
}

func (s stationary) velocities(ctx context.Context, _ engine.Env, mean []float32) (Velocities, error) {
	f := s.Field
	coverage, err := coverageOf(ctx, f)
	if err != nil {
		return Velocities{}, err
	}
	correlation := s.g.correlation(candidateCorrelations(f, coverage))
	s.toSpeeds(coverage, mean)
	return Velocities{coverage, correlation}, nil
}

func candidateCorrelations(f *energy.Field, coverage []float32) []float64 {
	switch {
	case f.Volume(), hasHole(f, coverage):
		return correlationsWithHole
	case f.Frame != f.Bounds():
		return correlationsWithRim
	}
	return correlations
}

// coverageOf returns the share of each pixel's observations that exist, by what they would add to its precision.
func coverageOf(ctx context.Context, f *energy.Field) ([]float32, error) {
	o, shares := f.Outline(), make([]float32, f.Pixels())
	for _, y := range o.Observations {
		scale := concentration(o) * (o.Precision() / y.Precision)
		scratch := parallel.NewPerWorker(f.Scheduler, func() *forward.Pass {
			return new(f.NewTypicalAdjoint(y.Model, func(weight float64) float64 { return weight * weight / scale }))
		})
		err := f.EachPart(ctx, func(worker, part int) error {
			squares, r, reached := *scratch.Of(worker), f.Parts[part], f.Reached(y.Model, part)
			f.Gather(squares.Input(reached), y.Seen, reached)
			own := squares.Output(r).Covering(r)
			for first := range r.Rows {
				row := f.Run(shares, first, r.Dx())
				vec.Blend(row, 1, row, 1, own.Run(first, len(row)), 0, row)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return shares, nil
}

func hasHole(f *energy.Field, coverage []float32) bool {
	const blind = 0.02
	if slices.ContainsFunc(f.Outline().Observations, func(y energy.Observation) bool { return y.SeenCount == f.Framed() }) {
		return false
	}
	for row := range f.Frame.Rows {
		if slices.Min(f.Run(coverage, row, f.Frame.Dx())) < blind {
			return true
		}
	}
	return false
}

// toSpeeds turns coverage into speeds, in place. A pixel is wider where observations
// are missing, and on an edge, where the prior's force has levelled off.
func (s stationary) toSpeeds(coverage, mean []float32) {
	const widest = 256 // leaves float32 enough digits for the neighbours
	const leastFlat = 0.02
	const power = 0.7 // above a half, since the widest pixels hold most of the error
	// The precisions, as shares of the surrogate's, that a flat prior gives a pixel with all of its observations and with none.
	prior, alone, flatness := 1-s.g.Determined, 0.0, make([]float64, len(mean))
	for _, n := range s.g.norms {
		alone += n.diagonal() / 2 * n.curvature * s.g.Variance
		if n.share > 0 {
			n.addFlatness(flatness, n.share/prior, s.Field, mean)
		}
	}
	for at, share := range coverage {
		// Its neighbours along an edge are loose too, and hold it less.
		seen, flat := float64(max(0, min(1, share))), max(leastFlat, flatness[at]*math.Sqrt(flatness[at]))
		precision := seen*(1-prior+prior*flat) + (1-seen)*min(1, alone)*flat
		coverage[at] = float32(min(widest, math.Pow(precision, -power)))
	}
}

// favourWide speeds up the widest pixels, which hold most of the error. They are few, so that costs few events.
func favourWide(speeds []float32) {
	const power, most = 0.5, 6
	wide := 1.0 // the logarithm of e times the typical speed
	for _, speed := range speeds {
		wide += math.Log(float64(speed)) / float64(len(speeds))
	}
	for at, speed := range speeds {
		speeds[at] *= float32(min(most, math.Exp(power*max(0, math.Log(float64(speed))-wide))))
	}
}
