package precondition

import (
	"math"
	"slices"
)

// Correlation is that of neighbouring pixels' velocities, along each axis. It is
// above −½, and gives the frequency ω a share 1 + 2·correlation·cos ω of the squared speed.
type Correlation struct{ Down, Across float64 }

// A correlation slows the lowest frequencies, which is free only where observations pin
// them down. So a picture with a rim gets less, and one with a hole gets none.
var (
	correlationsWithHole = []float64{0}
	correlationsWithRim  = []float64{0, -0.15, -0.25, -0.32, -0.38}
	correlations         = slices.Concat(correlationsWithRim, []float64{-0.42, -0.45, -0.475})
)

// correlation chooses velocities that favour the frequencies which the blur removes. Those
// have the most variance, and moving them makes no bounces. It minimises a cost times an error.
func (g *Surrogate) correlation(candidates []float64) (best Correlation) {
	const (
		otherCosts = 1.5  // beside the likelihood's bounces, which go as the root of its curvature
		passCost   = 0.03 // for each axis that has a correlation
		shortAxis  = 8
	)
	along := func(length int) []float64 {
		if length < shortAxis {
			return candidates[:1]
		}
		return candidates
	}
	least := math.Inf(1)
	for k, down := range along(g.torus.Y) {
		for l, across := range along(g.torus.X) {
			c := Correlation{down, across}
			curvature, slowness := g.appraise(c)
			passes := float64(min(k, 1) + min(l, 1))
			if loss := (otherCosts + math.Sqrt(curvature)) * (1 + passCost*passes) * slowness; loss < least {
				best, least = c, loss
			}
		}
	}
	return best
}

// appraise returns the likelihood's mean curvature along such velocities, and the error that
// they leave, from some thousands of the frequencies.
func (g *Surrogate) appraise(c Correlation) (curvature, slowness float64) {
	type frequency struct {
		index       int
		share, drag float64
	}
	sample := func(eigenvalues []float64, correlation float64, about int) (some []frequency) {
		const power = 0.35 // by which an error follows the squared speed, as measured
		for k := 0; k < len(eigenvalues); k += len(eigenvalues)/about | 1 {
			share := 1 + correlation*(2-eigenvalues[k])
			some = append(some, frequency{k, share, math.Pow(share, -power)})
		}
		return some
	}
	down, across := sample(g.down, c.Down, 48), sample(g.across, c.Across, 96)
	for _, k := range down {
		for _, l := range across {
			curvature += k.share * l.share * float64(g.power[k.index*len(g.across)+l.index])
			slowness += k.drag * l.drag * g.covariance(k.index, l.index)
		}
	}
	n := float64(len(down) * len(across))
	return g.Variance * g.precision * curvature / n, slowness / n
}
