package blur

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// trail returns the light that is joined to the peak of a flat image, and reports whether that is a trail of
// camera shake: too thin, too lopsided or too bright far out for a bead, even for one that the image's edge cuts.
func (s stack) trail(peak int) (body stack, ok bool) {
	const (
		leastReach  = 4    // pixels, under which any spot is ragged
		mostFilled  = 0.2  // of the disc that it reaches over, of which a bead in a corner fills a quarter
		mostMatched = 0.6  // by a half turn about the peak, which leaves some 80% of a noisy bead in place
		mostFar     = 0.2  // of the peak, among the pixels that would give a bead's pedestal
		leastRound  = 0.75 // of the disc about its middle, for a defocused star, whose peak may lie anywhere
	)
	if s.planes > 1 {
		return body, false
	}
	body = s.bodyAround(peak)
	lights, place := body.mapped(func(_ int, x float64) float64 { return lit(x) }), s.place(peak)
	reach, filled, matched := lights.shapeAbout(float64(place[1]), float64(place[2]))
	if reach < leastReach {
		return body, false
	}
	middle := lights.centroid()
	if _, round, _ := lights.shapeAbout(middle[1], middle[2]); round > leastRound {
		return body, false
	}
	return body, filled < mostFilled || matched < mostMatched || floats.Max(body.farFrom(place)) > mostFar*body.values()[peak]
}

// shapeAbout returns how far the lit pixels reach from a point, the share of that disc which they fill,
// and the share of them that a half turn takes to light or out of the image.
func (s stack) shapeAbout(row, col float64) (reach, filled, matched float64) {
	_, rows, cols := s.size()
	area := 0.0
	for at, x := range s.values() {
		if x == 0 {
			continue
		}
		area, reach = area+1, max(reach, math.Hypot(float64(at/cols)-row, float64(at%cols)-col))
		if i, j := int(2*row)-at/cols, int(2*col)-at%cols; i < 0 || i >= rows || j < 0 || j >= cols || s.tall.At(i, j) > 0 {
			matched++
		}
	}
	return reach, area / (math.Pi * reach * reach), matched / area
}

// bodyAround returns the clear light that is joined to the peak across gaps of one pixel, by a first guess at the pedestal and the noise.
func (s stack) bodyAround(peak int) stack {
	const faintest = 0.02 // of the peak, above which a recorded shake has 98% of its light
	sorted := slices.Sorted(slices.Values(s.values()))
	// A tight crop may be half lit, so only the darkest count. These quantiles of noise are one sd apart.
	level := sorted[len(sorted)*31/100]
	noise := level - sorted[len(sorted)*7/100]
	floor := level + max(significance*noise, faintest*(s.values()[peak]-level))
	body := newStack(s.size())
	for queue := []int{peak}; len(queue) > 0; queue = queue[1:] {
		for at := range s.near(s.place(queue[0]), [3]int{0, 2, 2}) {
			if s.values()[at] > floor && body.values()[at] == 0 {
				body.values()[at], queue = s.values()[at]-level, append(queue, at)
			}
		}
	}
	return body
}

// pedestalBeside returns the level and the noise of the pixels that do not touch a trail, and how many those are.
// Its faint parts may be among them, so the level is their median, and the noise is that of the darker half.
func (s stack) pedestalBeside(body stack) (level, noise float64, samples int) {
	const enough = 16 // to know the noise to a quarter
	touched := body.mapped(func(_ int, x float64) float64 { return lit(x) }).boxSums([3]int{0, 1, 1}).values()
	if floats.Count(func(x float64) bool { return x == 0 }, touched) < enough {
		touched = body.values()
	}
	var dark []float64
	for at, x := range s.values() {
		if touched[at] == 0 {
			dark = append(dark, x)
		}
	}
	slices.Sort(dark)
	level = dark[len(dark)/2]
	for _, x := range dark[:len(dark)/2] {
		noise = math.Hypot(noise, level-x)
	}
	return level, noise * math.Sqrt(2/float64(len(dark))), len(dark)
}
