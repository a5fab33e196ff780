package sensor

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Border returns the value that a picture's border seems to be filled with, as turning, aligning or padding leaves it. That
// may be zero, or either extreme. Aligning a stack leaves most of it at the ends, so its first, middle and last planes are looked at.
func Border(channels []*mat.Dense, planes int) (fill float64, found bool) {
	lines, cols := channels[0].Dims()
	rows := lines / planes
	for _, top := range slices.Compact([]int{0, planes / 2 * rows, lines - rows}) {
		var plane []*mat.Dense
		for _, channel := range channels {
			plane = append(plane, channel.Slice(top, top+rows, 0, cols).(*mat.Dense))
		}
		if fill, found := borderOf(plane); found {
			return fill, true
		}
	}
	return 0, false
}

func borderOf(channels []*mat.Dense) (fill float64, found bool) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, channel := range channels {
		y := pictureOf(channel)
		least, greatest := y.extremes()
		low, high = min(low, least), max(high, greatest)
	}
	for _, fill := range []float64{0, low, high} {
		if (border{channels, fill}).isFilled(max(high-fill, fill-low)) {
			return fill, true
		}
	}
	return 0, false
}

// A border is the pixels of one value that can be reached from a picture's rim, along a row or a column.
type border struct {
	channels []*mat.Dense
	fill     float64
}

// height returns how far a pixel is from the fill, or NaN if it is missing.
func (b border) height(i, j int) (h float64) {
	for _, channel := range b.channels {
		h = max(h, math.Abs(channel.At(i, j)-b.fill))
	}
	return h
}

// isFilled tells a fill from a black sky by what lies beyond it. A sky ends in stray counts, or
// in a slope. A fill ends at once in the picture's own level. tallest is the greatest height.
func (b border) isFilled(tallest float64) bool {
	near, far := b.probe()
	if len(near) == 0 {
		return false
	}
	slices.Sort(near)
	slices.Sort(far)
	level, lowest := near[len(near)/2], near[len(near)/10]
	flat := near[len(near)/4] == level || near[3*len(near)/4] == level // as where a slow slope is rounded
	return lowest > 0 && level > 0.7*far[len(far)/2] && (!flat || level > tallest/10)
}

// probe goes in from each side, wherever the fill covers a stretch of the rim, and
// returns the heights at two distances beyond its end.
func (b border) probe() (near, far []float64) {
	const (
		leastStretch      = 8    // noise seldom repeats a value so often
		nearStep, farStep = 1, 5 // the first pixel may be blended with the fill
	)
	rows, cols := b.channels[0].Dims()
	for _, side := range []struct {
		length, depth int
		height        func(along, in int) float64
	}{
		{cols, rows, func(j, i int) float64 { return b.height(i, j) }},
		{cols, rows, func(j, i int) float64 { return b.height(rows-1-i, j) }},
		{rows, cols, b.height},
		{rows, cols, func(i, j int) float64 { return b.height(i, cols-1-j) }},
	} {
		for start, end := 0, 0; start < side.length; start = end + 1 {
			for end = start; end < side.length && side.height(end, 0) == 0; {
				end++
			}
			for along := start; along < end && end-start >= leastStretch; along++ {
				in := 0
				for in < side.depth && !(side.height(along, in) > 0) {
					in++
				}
				if in+farStep >= side.depth {
					continue
				}
				if n, f := side.height(along, in+nearStep), side.height(along, in+farStep); !math.IsNaN(n + f) {
					near, far = append(near, n), append(far, f)
				}
			}
		}
	}
	if len(near) < leastStretch {
		return nil, nil
	}
	return near, far
}
