package weights

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
)

// A wallGuard mends what EM gets wrong against a wall, for one channel. Its maps are of the frame.
type wallGuard struct {
	*learner
	frame frame
	gain  float64 // of photons, or zero
	// dimming is the factor by which the data would have each pixel's surroundings scaled. It is the prior
	// that sets a dark part's level, and EM alone would lower that only by a few percent a round.
	dimming []float64
	// nearPoint marks the pixels round each point that EM had lost.
	nearPoint []bool
	// lift adds up the degrees of freedom that each pixel took from the photons, over so many rounds.
	lift   []float64
	rounds float64
}

const levelWindow = 6

func newWallGuard(l *learner, f frame, gain float64) *wallGuard {
	return &wallGuard{learner: l, frame: f, gain: gain, nearPoint: make([]bool, f.Pixels()), lift: make([]float64, f.Pixels())}
}

// review follows each step of the learner.
func (g *wallGuard) review(ctx context.Context, deviation []float32) error {
	const mostStep, memory = 0.4, 0.6
	n, gain := len(g.mean), g.Gains[dataTerm]
	gradient, curvatures, response := make([]float32, n), make([]float32, n), make([]float32, n)
	err := cmp.Or(
		g.Evaluate(ctx, gradient, g.mean, g.data.AddGradient, gain),
		g.Evaluate(ctx, curvatures, g.mean, g.data.AddProduct, gain),
		g.Evaluate(ctx, response, deviation, g.data.AddProduct, gain))
	if err != nil {
		return err
	}
	// Each is Newton's step for a scale that the pixels under a PSF share.
	g.dimming = g.frame.crop(func(at int) float64 { return float64(gradient[at]) / (math.Abs(float64(curvatures[at])) + 1e-20) })
	g.frame.averageObserved(g.dimming, g.Model, levelWindow)
	for at, step := range g.dimming {
		g.dimming[at] = math.Exp(-max(-mostStep, min(mostStep, step)))
	}
	floats.Scale(memory, g.lift)
	floats.Add(g.lift, g.frame.crop(func(at int) float64 { return float64(response[at]) * float64(deviation[at]) }))
	g.rounds = memory*g.rounds + 1
	g.restorePoints(gradient)
	return nil
}

// restorePoints puts a point wherever the residuals clearly hold one, as CLEAN does (Högbom, 1974). EM cannot
// find it once the weights there are strong, and would report an empty sky with a tiny error.
func (g *wallGuard) restorePoints(gradient []float32) {
	const leastSigmas = 3.5
	precisions, concentration := make([]float32, len(gradient)), floats.Dot(g.Kernel.Weights, g.Kernel.Weights)
	g.data.AddRowSums(precisions, g.Gains[dataTerm]*float32(concentration))
	// Deep in a gap, both the pull and the precision are only a transform's rounding.
	blind := 1e-5 * slices.Max(precisions)
	scores := g.frame.crop(func(at int) float64 {
		if precisions[at] <= blind && g.Seen[at] == 0 {
			return 0
		}
		pull := max(0, -float64(gradient[at]))
		squared := pull * pull / (float64(precisions[at]) + 1e-20)
		if excess := pull * g.gain / g.Unit; excess > 0.01 { // a few photons say less than a normal law would have it
			squared *= 2 * ((1+excess)*math.Log1p(excess) - excess) / (excess * excess)
		}
		return squared
	})
	bounds, flattest := g.frame.Bounds(), float32(1+overlap(g.Kernel, 2))/2
	near := func(p box.Point, reach int) iter.Seq[box.Point] {
		return box.Pixel(p).Grow(box.Cube(reach)).Intersect(bounds).Points
	}
	site := func(p box.Point) int { return g.Index(g.Frame.Min().Add(p)) }
	for p := range bounds.Points {
		squared := scores[g.frame.Index(p)]
		if squared < leastSigmas*leastSigmas {
			continue
		}
		peak, missing, present := true, -gradient[site(p)]/precisions[site(p)], float32(0)
		for q := range near(p, 2) {
			peak = peak && scores[g.frame.Index(q)] <= squared
		}
		for q := range near(p, 1) {
			present += g.mean[site(q)]
		}
		var around float32
		for _, step := range []box.Point{{X: 2}, {X: -2}, {Y: 2}, {Y: -2}} {
			around += gradient[site(bounds.Nearest(p.Add(step)))] / gradient[site(p)] / 4
		}
		// A broad residual also has peaks, but they are flatter than a point's. If some of the light is there, EM can do the rest.
		if peak && around < flattest && missing > present {
			// The light goes to each pixel as likely as that is to hold the point, so that a near tie decides nothing.
			odds, total := func(q box.Point) float64 { return math.Exp((scores[g.frame.Index(q)] - squared) / 2) }, 0.0
			for q := range near(p, 1) {
				total += odds(q)
			}
			for q := range near(p, 1) {
				g.mean[site(q)] += missing * float32(odds(q)/total)
				g.nearPoint[g.frame.Index(q)] = true
			}
		}
	}
}

// overlap returns how much of a PSF's square is left if one factor is moved some pixels, on average down and across.
func overlap(psf conv.Stencil, shift int) (sum float64) {
	bounds := box.Sized(psf.Size)
	for _, step := range []box.Point{{X: shift}, {Y: shift}} {
		for p := range bounds.Intersect(bounds.Sub(step)).Points {
			sum += psf.Weights[psf.Size.Index(p)] * psf.Weights[psf.Size.Index(p.Add(step))]
		}
	}
	return sum / 2 / floats.Dot(psf.Weights, psf.Weights)
}

// average is frame's averageLengths, except that the pixels near a point keep their lengths, and do not share them.
func (g *wallGuard) average(lengths []float64, usual, window float64) {
	own := slices.Clone(lengths)
	for at, near := range g.nearPoint {
		if near {
			lengths[at] = min(usual, own[at])
		}
	}
	g.frame.averageLengths(lengths, g.Model, window)
	for at, near := range g.nearPoint {
		if near {
			lengths[at] = max(lengths[at], own[at])
		}
	}
}

// counterweight adds to a map of l1. A posterior mean holds about a photon too many for each degree of freedom
// that the data fix, as a Gamma law's mean lies above its mode, and this takes that off again. Unless
// the recipe has an l1 to do so, it also stands against the wall.
func (g *wallGuard) counterweight(l1 []float64, againstWall bool) {
	if againstWall {
		floats.AddScaled(g.lift, g.rounds, g.frame.crop(g.WallPush))
	}
	level := g.frame.crop(func(at int) float64 { return g.Unit * float64(g.mean[at]) })
	g.frame.averageObserved(level, g.Model, levelWindow/2)
	g.frame.averageObserved(g.lift, g.Model, levelWindow)
	for at, lift := range g.lift {
		l1[at] += min(0.5/g.gain, max(0, lift)/g.rounds/level[at])
	}
}
