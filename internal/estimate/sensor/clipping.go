package sensor

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Clip is a level at which more observations lie than the levels next to it explain. It is zero if there is none.
type Clip struct {
	Level  float64
	Pixels int
}

// A tally counts the observations at the levels that are nearest to one end of a picture's range, from that end inward.
type tally struct {
	levels []float64
	counts []int
}

// tallyOf takes the top for a sign of 1, and the bottom for −1.
func tallyOf(y *picture, sign float64) (t tally) {
	const levels = 9
	for p := range lattice(y.frame, 1) {
		key := -sign * y.at(p)
		if math.IsNaN(key) || len(t.levels) == levels && key > t.levels[levels-1] {
			continue
		}
		k, known := slices.BinarySearch(t.levels, key)
		if !known {
			t.levels, t.counts = slices.Insert(t.levels, k, key), slices.Insert(t.counts, k, 0)
			t.levels, t.counts = t.levels[:min(levels, len(t.levels))], t.counts[:min(levels, len(t.counts))]
		}
		t.counts[k]++
	}
	floats.Scale(-sign, t.levels)
	return t
}

// Ceiling returns the level at which a picture is saturated. A histogram thins out toward its top, and clipping piles it up there.
// Calibration blurs that pile, so a level that the file states, unless it is zero, counts once any observation reaches it.
func Ceiling(observed *mat.Dense, stated float64) Clip {
	const pileUp, byChance = 3, 2
	y := pictureOf(observed)
	t := tallyOf(&y, 1)
	if stated > 0 && len(t.levels) > 0 && t.levels[0] >= stated {
		return Clip{stated, floats.Count(func(y float64) bool { return y >= stated }, y.pix)}
	}
	if len(t.counts) < 4 { // a drawing has few levels, and no histogram
		return Clip{}
	}
	// A converter of 10 bits or more seldom meets its last level by chance, even twice.
	bits := math.Log2(t.levels[0] + 1)
	if next := slices.Max(t.counts[1:]); t.counts[0] > pileUp*next+byChance || t.counts[0] > next && bits >= 10 && bits == math.Floor(bits) {
		return Clip{t.levels[0], t.counts[0]}
	}
	return Clip{}
}

// Floor returns the level at which much of a picture's noise was cut off, as when a bias
// was subtracted from unsigned numbers. Sparse photons and filled borders are not that.
func Floor(observed *mat.Dense) Clip {
	const pileUp, leastShare = 4, 0.15
	y := pictureOf(observed)
	t := tallyOf(&y, -1)
	if len(t.counts) < 4 {
		return Clip{}
	}
	speckled := 0
	for p := range lattice(y.frame, 1) {
		if y.at(p) == t.levels[0] && (y.at(p.Add(compass[0])) > t.levels[0] || y.at(p.Add(compass[2])) > t.levels[0]) {
			speckled++
		}
	}
	// Counts of photons fall off from the first level on, and clipped noise does not.
	expected := float64(t.counts[1]) * max(1, float64(t.counts[1])/float64(t.counts[2]))
	if float64(speckled) > max(pileUp*expected, leastShare*float64(y.frame.Dx()*y.frame.Dy())) {
		return Clip{t.levels[0], t.counts[0]}
	}
	return Clip{}
}
