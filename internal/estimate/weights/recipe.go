package weights

import (
	"example.com/carom/internal/pixel/prior"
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
	faintOnWall = recipe{mixture(0.82, 0.14, 0), 2, 0.66, 11}
	beadsOnWall = recipe{mixture(0.68, 0.03, 0.4), 0.57, 0.56, 16}
	starsOnWall = recipe{mixture(0.45, 0.03, 0.6), 0.35, 0.5, 20}
	// In a volume, more rounds would break filaments into beads.
	filamentsOnWall = recipe{beadsOnWall.mixture, beadsOnWall.window, 0.58, 12}
	// There, first differences flatten thin sheets and tubes, and there are no edge vectors to spare them.
	membranesOnWall = recipe{mixture(0.1, 0.45, 0.35), 0.65, 0.5, 9}
)

func mixture(first, second, l1 float64) []ingredient {
	all := []ingredient{{prior.TV, first}, {prior.Hessian, second}, {prior.L1, l1}}
	if l1 == 0 {
		return all[:2]
	}
	return all
}

// recipe lets the observations choose.
func (f features) recipe(walls, volume bool) recipe {
	const (
		leastForPoints, leastForStars = 0.42, 0.68 // photographs reach 0.3, beads and filaments have 0.55, and stars 0.8
		leastAtZero, mostForFaint     = 0.4, 1.2
	)
	switch extended := f.Skewness <= leastForPoints; {
	case extended && walls && f.Detail < mostForFaint:
		return faintOnWall
	case extended && walls && volume && f.AtZero >= leastAtZero:
		return membranesOnWall
	case extended:
		return continuous
	case f.AtZero < leastAtZero:
		return points
	case !walls:
		return pointsOnZero
	case f.Skewness < leastForStars && volume:
		return filamentsOnWall
	case f.Skewness < leastForStars:
		return beadsOnWall
	}
	return starsOnWall
}
