package calibrate

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/box"
	"example.com/carom/internal/grid"
	"example.com/carom/internal/prior"
)

// A recipe is the adaptive prior's form for one kind of picture.
type recipe struct {
	mixture []ingredient // in the order of Maps
	window  float64      // the sd of the window over which lengths are averaged, in pixels
	// varianceShare is the part of the posterior's variance that counts in a length. EM counts all of
	// it, and then needs hundreds of rounds, since the variance mostly echoes the weight.
	varianceShare float64
	rounds        int
}

// An ingredient is a norm, and its share of each pixel's one degree of freedom.
type ingredient struct {
	norm  func(prior.Weight) prior.Norm
	share float64
}

// The recipes gave the least error and interval score on photographs, micrographs and fields of stars
// and beads. The narrow window that a point needs makes textures too smooth, and their intervals too narrow.
var (
	continuous   = recipe{mixture(0.82, 0.14, 0), 1.4, 0.35, 11}
	points       = recipe{mixture(0.82, 0.04, 0), 0.6, 0.35, 16}
	pointsOnZero = recipe{mixture(0.6, 0.03, 0.4), 0.6, 0.35, 16}

	// A wall lifts every pixel that has a weak weight, so a star's neighbours must not share in its own.
	faintOnWall = recipe{mixture(0.82, 0.14, 0), 2, 0.77, 11}
	beadsOnWall = recipe{mixture(0.68, 0.03, 0.4), 0.57, 0.65, 16}
	starsOnWall = recipe{mixture(0.45, 0.03, 0.6), 0.35, 0.6, 20}
	// In a volume, first differences flatten thin sheets and tubes, and there are no edge vectors to spare them.
	membranesOnWall = recipe{mixture(0.1, 0.45, 0.35), 0.65, 0.6, 9}
)

func mixture(first, second, l1 float64) []ingredient {
	all := []ingredient{{prior.TV, first}, {prior.Hessian, second}, {prior.L1, l1}}
	if l1 == 0 {
		return all[:2]
	}
	return all
}

// recipeFor lets the observations choose.
func recipeFor(channels []Channel, p *Part) recipe {
	const (
		leastForPoints, leastForStars = 0.42, 0.68 // photographs reach 0.3, beads and filaments have 0.55, and stars 0.8
		leastAtZero, mostForFaint     = 0.4, 1.2
	)
	f, walls := featuresOf(channels, p), channels[0].Positive
	switch extended := f.skewness <= leastForPoints; {
	case extended && walls && f.detail < mostForFaint:
		return faintOnWall
	case extended && walls && channels[0].Volume() && f.atZero >= leastAtZero:
		return membranesOnWall
	case extended:
		return continuous
	case f.atZero < leastAtZero:
		return points
	case !walls:
		return pointsOnZero
	case f.skewness < leastForStars:
		return beadsOnWall
	}
	return starsOnWall
}

// features sum up a picture, for the choice of its recipe.
type features struct {
	// detail is the root mean square of what is a pixel or two in size, over the noise.
	detail float64
	// skewness is from −1 to 1. An edge is as much dark as bright beside its surroundings, but a point is only bright.
	skewness float64
	// atZero is the share of the observations that are within two sigma of zero.
	atZero float64
}

func featuresOf(channels []Channel, p *Part) features {
	var signed, whole, atZero, seen float64
	for _, c := range channels {
		signal := mat.DenseCopyOf(c.Signal)
		cells := grid.Open(box.Pt(c.Frame.Dx()/c.Bin, c.Frame.Dy()/c.Bin, c.Frame.Dz()), c.Aspect/float64(c.Bin))
		fine, coarse := localMean(&cells, signal, 1), localMean(&cells, signal, 2.5)
		for at, y := range signal.RawMatrix().Data {
			if math.IsNaN(y) {
				continue
			}
			detail := (fine[at] - coarse[at]) / c.Sigma
			signed, whole, seen = signed+detail*math.Abs(detail), whole+detail*detail, seen+1
			if math.Abs(y) < 2*c.Sigma {
				atZero++
			}
		}
	}
	return features{p.Shared(math.Sqrt(whole / seen)), p.Shared(signed / whole), p.Shared(atZero / seen)}
}

// localMean averages the values that are not NaN in a Gaussian window.
func localMean(g *grid.Grid, y *mat.Dense, window float64) []float64 {
	sums, seen := make([]float64, g.Pixels()), make([]float64, g.Pixels())
	for at, value := range y.RawMatrix().Data {
		if !math.IsNaN(value) {
			sums[at], seen[at] = value, 1
		}
	}
	g.Smooth(sums, window)
	g.Smooth(seen, window)
	fillGaps(sums, seen, g.Size())
	return sums
}
