package sensor

import (
	"image"
	"math"
	"slices"
)

// deadRuns returns the pixels of a row or column that are stuck at one value, far from flanks that do vary.
// Noise would have broken such a run, so it need not be as sharp as a single outlier.
func (d *detector) deadRuns(line run) (points []image.Point) {
	const long = 24
	across := image.Pt(line.step.Y, line.step.X)
	// Without a blur across the line, a picture could hold anything there.
	if !slices.ContainsFunc(d.probes, func(r probe) bool { return len(r.rays) == 2 && r.rays[0] == across }) {
		return nil
	}
	for _, r := range d.stuck(line) {
		area := image.Rectangle{r.first, r.first.Add(r.step.Mul(r.length)).Add(across)}
		if r.length >= long && slices.ContainsFunc(cuts(across), func(cut probe) bool {
			typical := func(f func(image.Point) float64) float64 { return math.Abs(sampleOf(area, f).quantile(0.5)) }
			reach := across.Mul(cut.distance)
			change := func(p image.Point) float64 { return math.Abs(d.at(p.Add(r.step)) - d.at(p)) }
			height := typical(func(p image.Point) float64 { return cut.height(&d.picture, p) })
			return height > significance*d.noise &&
				height > 3*typical(func(p image.Point) float64 { return cut.relief(&d.picture, p) }) &&
				d.noise/10 < typical(func(p image.Point) float64 { return change(p.Add(reach)) + change(p.Sub(reach)) })
		}) {
			points = append(points, r.points()...)
		}
	}
	return points
}

// badLines returns the whole of each row or column that is mostly outliers.
// The rest of it is hard to see, where it crosses an edge or matches the picture.
func (y *picture) badLines(outliers []image.Point) (points []image.Point) {
	const fewest = 16
	counts := make([]int, y.frame.Dy()+y.frame.Dx()) // in the order of lines
	for _, p := range outliers {
		counts[p.Y]++
		counts[y.frame.Dy()+p.X]++
	}
	for k, line := range y.lines() {
		if counts[k] > max(fewest, line.length/2) {
			points = append(points, line.points()...)
		}
	}
	return points
}
