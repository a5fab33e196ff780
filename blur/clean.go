package blur

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// A Cleaning is what Clean found in the image of a bead.
type Cleaning struct {
	// Pedestal is the level that was taken off, and Noise the standard deviation about it, in the image's numbers.
	Pedestal, Noise float64
	// Stray is the share of the light that lay apart from the bead, and was dropped.
	Stray float64
	// Centre is the plane, row and column of the image that the PSF's centre was put on.
	Centre [3]float64
}

// significance is how many standard errors light must stand above the pedestal, to be kept.
const significance = 4

// smoothWidth is the full width at half maximum, in voxels, from which a peak keeps its shape when moved by a fraction of one.
const smoothWidth = 2.5

// Clean makes a PSF of the image of a bead or a star, which holds the given number of planes. No weight is negative.
//
//   - The pedestal is the level of the pixels farthest from the bead, in the planes near its focus.
//   - A value that stands clear of the noise is kept. Fainter ones are averaged over boxes that grow
//     until their light does too. What never does is zero, and so is light apart from the bead.
//   - The centre is the centroid of the peak. On an axis along which the peak is too narrow to
//     interpolate, it is the nearest voxel to that.
//
// The bead's own size stays in the PSF.
//
// A flat image may instead hold a trail of camera shake, which needs no margin. Its pedestal is the level of
// the pixels beside it, and it is moved only by whole pixels.
func Clean(bead mat.Matrix, planes int) (*PSF, Cleaning, error) {
	var c Cleaning
	s, err := copyWeights(bead, planes)
	if err != nil {
		return nil, c, err
	}
	if math.IsNaN(0 * floats.Norm(s.values(), 1)) {
		return nil, c, errNotFinite
	}
	peak := s.peak()
	body, isTrail := s.trail(peak)
	var samples int
	switch _, rows, cols := s.size(); {
	case isTrail:
		c.Pedestal, c.Noise, samples = s.pedestalBeside(body)
	case min(rows, cols) < 5:
		return nil, c, errors.New("the bead has no margin to take a pedestal from: crop it with more room")
	default:
		c.Pedestal, c.Noise, samples = pedestal(s.farFrom(s.place(peak)))
	}
	floats.AddConst(-c.Pedestal, s.values())
	if s.values()[peak] <= 2*significance*c.Noise+1e-9*math.Abs(c.Pedestal) {
		return nil, c, errors.New("no bead stands clear of the noise: use a brighter one, or average several")
	}
	for axis, at := range s.place(peak) {
		if side := s.sides()[axis]; !isTrail && side > 2 && (at == 0 || at == side-1) {
			return nil, c, errors.New("the bead's peak is on the image's edge: crop it with room on all sides, or undo an FFT's order with fftshift")
		}
	}
	s = s.denoised(c.Noise, samples)
	light := floats.Sum(s.values())
	reach := 1 // across a dark ring
	if isTrail {
		reach = 4 // or across a stretch where the camera moved too fast to outshine the noise
	}
	s.keepJoinedTo(peak, reach)
	c.Stray, c.Centre = 1-floats.Sum(s.values())/light, s.centroid()

	var shifts [3]float64
	for axis, width := range s.widths() {
		if nearest := math.Round(c.Centre[axis]); isTrail || width < smoothWidth || math.Abs(c.Centre[axis]-nearest) < 0.02 {
			c.Centre[axis] = nearest
		}
		shifts[axis] = c.Centre[axis] - float64(s.sides()[axis]/2)
	}
	psf, err := normalise(s.regrid([3]float64{1, 1, 1}, shifts))
	if err != nil {
		return nil, c, err
	}
	return psf.Trim(), c, nil
}

// peak returns the index of the brightest value in the brightest 3×3 box, which a hot pixel seldom is.
func (s stack) peak() int {
	middle := s.place(floats.MaxIdx(s.boxSums([3]int{0, 1, 1}).values()))
	return slices.MaxFunc(slices.Collect(s.near(middle, [3]int{0, 1, 1})), func(a, b int) int {
		return cmp.Compare(s.values()[a], s.values()[b])
	})
}

// farFrom returns the quarter of the pixels that lie farthest from a bead.
// Only planes near the focus count, since a widefield PSF's cone fills the others.
func (s stack) farFrom(peak [3]int) (outer []float64) {
	planes, rows, cols := s.size()
	distance := func(pixel int) int {
		i, j := pixel/cols-peak[1], pixel%cols-peak[2]
		return i*i + j*j
	}
	distances := make([]int, rows*cols)
	for pixel := range distances {
		distances[pixel] = distance(pixel)
	}
	slices.Sort(distances)
	for at := range s.near(peak, [3]int{planes / 8, rows, cols}) {
		if distance(at%(rows*cols)) >= distances[3*rows*cols/4] {
			outer = append(outer, s.values()[at])
		}
	}
	return outer
}

// pedestal returns the mean and the standard deviation of dark pixels, and how many it used.
func pedestal(dark []float64) (level, noise float64, samples int) {
	for samples != len(dark) { // leaves out hot pixels and other beads
		samples = len(dark)
		level, noise = stat.PopMeanStdDev(dark, nil)
		dark = slices.DeleteFunc(dark, func(x float64) bool { return math.Abs(x-level) > significance*noise+1e-12*math.Abs(level) })
	}
	return level, noise, samples
}

// denoised gives each value the mean over the smallest box in which there is significant light.
// A box counts only what no smaller one has settled, so that the peak does not spread.
func (s stack) denoised(noise float64, pedestalSamples int) stack {
	result := newStack(s.size())
	for _, reach := range [][3]int{{0, 0, 0}, {0, 1, 1}, {0, 2, 2}, {1, 4, 4}, {2, 8, 8}} {
		unsettled := result.mapped(func(_ int, x float64) float64 { return 1 - lit(x) })
		sums := unsettled.mapped(func(at int, u float64) float64 { return u * s.values()[at] }).boxSums(reach).values()
		counts := unsettled.boxSums(reach).values()
		for at, u := range unsettled.values() {
			mean, standardError := sums[at]/counts[at], noise*math.Sqrt(1/counts[at]+1/float64(pedestalSamples))
			if u == 1 && mean > significance*standardError {
				result.values()[at] = mean
			}
		}
	}
	return result
}

// lit is 1 for light, and otherwise 0.
func lit(x float64) float64 {
	if x > 0 {
		return 1
	}
	return 0
}

// keepJoinedTo zeroes the light that is cut off from a voxel by a gap of more than twice the reach.
func (s stack) keepJoinedTo(start, reach int) {
	unreached := s.mapped(func(_ int, x float64) float64 { return lit(x) }).boxSums([3]int{0, reach, reach}).values()
	unreached[start] = 0
	for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
		for at := range s.near(s.place(queue[0]), [3]int{1, 1, 1}) {
			if unreached[at] > 0 {
				unreached[at], queue = 0, append(queue, at)
			}
		}
	}
	for at, x := range unreached {
		if x > 0 {
			s.values()[at] = 0
		}
	}
}

// centroid weighs what stands above a fifth of the peak, which a lopsided halo does not move.
func (s stack) centroid() (centre [3]float64) {
	floor, total := floats.Max(s.values())/5, 0.0
	for at, x := range s.values() {
		if x > floor {
			total += x - floor
			for axis, place := range s.place(at) {
				centre[axis] += (x - floor) * float64(place)
			}
		}
	}
	floats.Scale(1/total, centre[:])
	return centre
}
