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
	"example.com/carom/internal/numeric/vec"
)

// A wallGuard mends what EM gets wrong against a wall, for one channel. Its maps are of the frame.
type wallGuard struct {
	*learner
	frame *observed
	gain  float64 // of photons, or zero
	// dimming is the factor by which the data would have each pixel's surroundings scaled. It is the prior
	// that sets a dark part's level, and EM alone would lower that only by a few percent a round.
	dimming []float32
	// nearPoint holds the pixels round each point that EM had lost.
	nearPoint map[int]bool
	// lift adds up the degrees of freedom that each pixel took from the photons, over so many rounds.
	lift    []float32
	rounds  float32
	reviews int
}

const levelWindow = 6

func newWallGuard(l *learner, f *observed, gain float64) *wallGuard {
	return &wallGuard{learner: l, frame: f, gain: gain, dimming: f.New(), nearPoint: map[int]bool{}, lift: f.New()}
}

// review follows each step of the learner.
func (g *wallGuard) review(ctx context.Context) error {
	const mostStep, memory = 0.4, 0.6
	determined, _ := g.Determined()
	g.frame.eachRun(func(at, site, n int) {
		vec.Blend(g.lift[at:][:n], memory, g.lift[at:], 1, determined[site:], 0, g.lift[at:])
	})
	g.rounds = memory*g.rounds + 1
	gradient, curvatures := g.Scratch()
	data, gain := g.Quadratics[dataTerm], g.Gains[dataTerm]
	if err := cmp.Or(g.Evaluate(ctx, gradient, g.Solver.Mean, data.AddGradient, gain), g.Evaluate(ctx, curvatures, g.Solver.Mean, data.AddProduct, gain)); err != nil {
		return err
	}
	// Each is Newton's step for a scale that the pixels under a PSF share.
	g.frame.eachRun(func(at, site, n int) {
		for j := range n {
			g.dimming[at+j] = gradient[site+j] / (vec.Abs(curvatures[site+j]) + 1e-20)
		}
	})
	g.frame.average(g.dimming, levelWindow)
	g.frame.Pass(len(g.dimming), func(from, to int) {
		for at := from; at < to; at++ {
			step := (vec.Abs(g.dimming[at]+mostStep) - vec.Abs(g.dimming[at]-mostStep)) / 2 // clamped
			g.dimming[at] = (2 - step) / (2 + step)                                         // about exp(−step)
		}
	})
	if g.reviews++; g.reviews > 4 { // until then the residuals also hold what the solver has yet to fit
		g.restorePoints(gradient, curvatures)
	}
	return nil
}

// restorePoints puts a point wherever the residuals clearly hold one, as CLEAN does (Högbom, 1974). EM cannot
// find it once the weights there are strong, and would report an empty sky with a tiny error.
func (g *wallGuard) restorePoints(gradient, room []float32) {
	concentration, mean, scores := float32(floats.Dot(g.Kernel.Weights, g.Kernel.Weights)), g.Solver.Mean, room[:g.frame.Pixels()]
	leastSigmas := float32(3.5)
	if concentration < 0.002 { // under so wide a PSF, a false point would be very bright
		leastSigmas = 5.5
	}
	// Deep in a gap, both the pull and the precision are only a transform's rounding.
	blind := 1e-5 * float32(slices.Max(sampleOf(g.Precisions)))
	g.frame.eachRun(func(at, site, n int) {
		for j, precision := range g.Precisions[site:][:n] {
			pull := (vec.Abs(gradient[site+j]) - gradient[site+j]) / 2
			squared := pull * pull / (concentration*precision + 1e-20)
			if precision <= blind && g.Seen[site+j] == 0 {
				squared = 0
			} else if excess := float64(pull) * g.gain / g.Unit; excess > 0.01 && squared > 1 { // a few photons say less than a normal law would have it
				squared *= float32(2 * ((1+excess)*math.Log1p(excess) - excess) / (excess * excess))
			}
			scores[at+j] = squared
		}
	})
	// Where the fit is poor throughout, the scores are larger than noise makes them. Half of them are zero, and a tenth of those of noise are above 1.64.
	sample := sampleOf(scores)
	slices.Sort(sample)
	least := leastSigmas * leastSigmas * float32(max(1, sample[len(sample)*9/10]/1.64))
	bounds, flattest := g.frame.Bounds(), float32(1+overlap(g.Kernel, 2))/2
	near := func(p box.Point, reach int) iter.Seq[box.Point] {
		return box.Pixel(p).Grow(box.Cube(reach)).Intersect(bounds).Points
	}
	site := func(p box.Point) int { return g.Index(g.Frame.Min().Add(p)) }
	for at, squared := range scores {
		if squared < least {
			continue
		}
		p := bounds.Size().Place(at)
		if !isPeak(scores, bounds, p) {
			continue
		}
		missing, present := -gradient[site(p)]/(concentration*g.Precisions[site(p)]), float32(0)
		for q := range near(p, 1) {
			present += mean[site(q)]
		}
		var around float32
		for _, step := range []box.Point{{X: 2}, {X: -2}, {Y: 2}, {Y: -2}} {
			around += gradient[site(bounds.Nearest(p.Add(step)))] / gradient[site(p)] / 4
		}
		// A broad residual also has peaks, but they are flatter than a point's. If some of the light is there, EM can do the rest.
		if around < flattest && missing > present {
			// The light goes to each pixel as likely as that is to hold the point, so that a near tie decides nothing.
			odds, total := func(q box.Point) float64 { return math.Exp(float64(scores[g.frame.Index(q)]-squared) / 2) }, 0.0
			for q := range near(p, 1) {
				total += odds(q)
			}
			for q := range near(p, 1) {
				mean[site(q)] += missing * float32(odds(q)/total)
				g.nearPoint[g.frame.Index(q)] = true
			}
		}
	}
}

// isPeak reports whether no score within two pixels is higher.
func isPeak(scores []float32, bounds box.Box, p box.Point) bool {
	near, own := box.Pixel(p).Grow(box.Cube(2)).Intersect(bounds), scores[bounds.Size().Index(p)]
	for first := range near.Rows {
		if slices.ContainsFunc(scores[bounds.Size().Index(first):][:near.Dx()], func(score float32) bool { return score > own }) {
			return false
		}
	}
	return true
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

// averageApart is averageLengths, except that the pixels near a point keep their lengths, and do not share them.
func (g *wallGuard) averageApart(lengths []float32, usual float32, window float64) {
	own := make(map[int]float32, len(g.nearPoint))
	for at := range g.nearPoint {
		own[at], lengths[at] = lengths[at], min(usual, lengths[at])
	}
	g.frame.averageLengths(lengths, window)
	for at, length := range own {
		lengths[at] = max(lengths[at], length)
	}
}

// counterweight adds to a map of l1. A posterior mean holds about a photon too many for each degree of freedom
// that the data fix, as a Gamma law's mean lies above its mode, and this takes that off again. Unless
// the recipe has an l1 to do so, it also stands against the wall.
func (g *wallGuard) counterweight(l1 []float32, againstWall bool) {
	level := g.dimming
	g.frame.eachRun(func(at, site, n int) {
		for j := range n {
			if level[at+j] = float32(g.Unit) * g.Solver.Mean[site+j]; againstWall {
				g.lift[at+j] += g.rounds * g.WallPush(site+j)
			}
		}
	})
	g.frame.average(level, levelWindow/2)
	g.frame.average(g.lift, levelWindow)
	for at, lift := range g.lift {
		l1[at] += min(float32(0.5/g.gain), lift/g.rounds/level[at])
	}
}
