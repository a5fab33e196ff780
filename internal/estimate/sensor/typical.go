package sensor

import (
	"cmp"
	"context"
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/parallel"
)

// Typical is the part of a picture that may speak for all of it.
type Typical struct {
	// Observed is NaN at outliers, at filled or saturated areas, and at the few stars that outshine all else.
	Observed *mat.Dense
	// Noise is what the function of that name finds, or if neighbours share the noise, the Sum of its Correlation.
	Noise float64
	Correlation
	// Span is the range of the middle nine tenths of the observations.
	Span float64
	// Stars is how many were left out.
	Stars int
}

// FindTypical leaves its arguments as they are.
func FindTypical(ctx context.Context, scheduler *parallel.Scheduler, shot Shot) (Typical, error) {
	clean, err := withoutOutliers(ctx, scheduler, []Shot{shot})
	if err != nil {
		return Typical{}, err
	}
	t := Typical{Observed: mat.DenseCopyOf(clean[0].Observed)}
	y, psf := pictureOf(t.Observed), shot.PSF
	if t.Noise, err = Noise(ctx, t.Observed, psf); err != nil {
		return t, err
	}
	if t.Noise > 0 {
		t.Correlation = FindCorrelation(t.Observed, psf)
		t.Noise = max(t.Noise, t.Sum)
		y.setAside(y.blanks())
	}
	for _, star := range y.dominantStars(t.Noise, mat.Max(psf)) {
		const halo = 3 // pixels
		var points []image.Point
		for _, p := range star.pixels {
			points = slices.AppendSeq(points, lattice(around(p, halo), 1))
		}
		if y.setAside(distinct(points)) {
			t.Stars++
		}
	}
	low, high := y.bulk()
	t.Span = high - low
	return t, nil
}

// setAside hides some points, unless that could leave too little to estimate from.
func (y *picture) setAside(points []image.Point) bool {
	left := -len(points)
	for _, value := range y.pix {
		if !math.IsNaN(value) {
			left++
		}
	}
	if left < patchPixels {
		return false
	}
	y.hide(points)
	return true
}

// blanks returns the constant areas that were clipped, or filled with zeros.
func (y *picture) blanks() (points []image.Point) {
	runs := y.stuck(y.lines()...)
	least, greatest := y.extremes()
	for _, level := range slices.Compact([]float64{least, 0, greatest}) {
		stuck := 0
		for _, r := range runs {
			if y.at(r.first) == level {
				stuck += r.length
			}
		}
		// A ragged rim has no long runs. If most pixels of this level have none, they are small counts, and no area.
		var all []image.Point
		for p := range lattice(y.frame, 1) {
			if y.at(p) == level {
				all = append(all, p)
			}
		}
		if 2*stuck > len(all) {
			points = append(points, all...)
		}
	}
	return points
}

// dominantStars returns up to three compact objects that are far brighter than
// anything else. More than that are a field of stars, which the weights have to suit.
func (y *picture) dominantStars(noise, psfPeak float64) []object {
	const (
		few      = 3
		outshine = 4   // times the height of anything else
		bright   = 200 // times the noise, so that a prior that suits the sky does it little harm
		compact  = 10  // times the area of the PSF
	)
	low, high := y.bulk()
	if low == high {
		return nil
	}
	objects := y.objects(high, high+high-low)
	rest := high - low
	if len(objects) > few {
		objects, rest = objects[:few], objects[few].height
	}
	return slices.DeleteFunc(objects, func(o object) bool {
		return o.height < max(outshine*rest, bright*noise) || o.flux*psfPeak > compact*o.height
	})
}

// An object is connected pixels above some level, which its height and flux are counted from.
type object struct {
	pixels       []image.Point
	height, flux float64
}

// objects returns those above a level that reach a higher one, from the highest down.
func (y *picture) objects(level, reach float64) (objects []object) {
	taken := make([]bool, len(y.pix))
	for seed := range lattice(y.frame, 1) {
		if !(y.at(seed) > reach) {
			continue
		}
		var o object
		take := func(p image.Point) {
			if height := y.at(p) - level; height > 0 && !taken[y.index(p)] {
				taken[y.index(p)] = true
				o = object{append(o.pixels, p), max(o.height, height), o.flux + height}
			}
		}
		take(seed)
		for k := 0; k < len(o.pixels); k++ {
			for p := range lattice(around(o.pixels[k], 1), 1) {
				take(p)
			}
		}
		if len(o.pixels) > 0 {
			objects = append(objects, o)
		}
	}
	slices.SortStableFunc(objects, func(a, b object) int { return cmp.Compare(b.height, a.height) })
	return objects
}
