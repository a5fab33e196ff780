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

const (
	// significance is the least height of an outlier, in standard deviations of the noise round it.
	significance = 7
	// mostOutliers is the share of a picture beyond which the PSF is the likelier culprit.
	mostOutliers = 0.1
)

// Outliers returns the observations that no picture could give through the PSF, such
// as hot pixels, cosmic rays and dead columns, in the order of the rows.
//
// Light that raises one pixel also raises its neighbours, by as much as the PSF spreads it. So
// an outlier is a peak or a pit that stands well out of the noise round it, and whose flanks
// are far too level for its height. How level they may be is found from the PSF
// itself. The idea is that of van Dokkum, "Cosmic-ray rejection by Laplacian edge detection", PASP 113, 2001.
// A stack's planes, which lie one under another, are searched each by itself.
func Outliers(ctx context.Context, scheduler *parallel.Scheduler, observed *mat.Dense, planes int, psf *mat.Dense) (all []image.Point, _ error) {
	rows, cols := observed.Dims()
	for top := 0; top < rows; top += rows / planes {
		found, err := outliersInPlane(ctx, scheduler, observed.Slice(top, top+rows/planes, 0, cols).(*mat.Dense), psf)
		if err != nil {
			return nil, err
		}
		for _, p := range found {
			all = append(all, p.Add(image.Pt(0, top)))
		}
	}
	return all, nil
}

func outliersInPlane(ctx context.Context, scheduler *parallel.Scheduler, observed, psf *mat.Dense) ([]image.Point, error) {
	y := pictureOf(observed)
	d := newDetector(y, psf)
	if len(d.probes) == 0 {
		return nil, nil
	}
	lines := y.lines()
	dead, seeds := make([][]image.Point, len(lines)), make([][]image.Point, y.frame.Dy())
	err := scheduler.Run(ctx, len(lines), func(_, k int) error {
		dead[k] = d.deadRuns(lines[k])
		for p := image.Pt(0, k); p.In(y.frame); p.X++ { // the rows come first
			if d.isSeed(p) {
				seeds[k] = append(seeds[k], p)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	outliers, err := d.grow(ctx, slices.Concat(seeds...))
	outliers = distinct(slices.Concat(outliers, y.badLines(outliers), slices.Concat(dead...)))
	if err != nil || float64(len(outliers)) > mostOutliers*float64(y.frame.Dx()*y.frame.Dy()) {
		return nil, err
	}
	return slices.DeleteFunc(outliers, func(p image.Point) bool { return math.IsNaN(y.at(p)) }), nil
}

// A detector tests each pixel on its own.
type detector struct {
	picture
	// rimProbes are for the pixels on the rim of the frame.
	probes, rimProbes []probe
	// noise is a rough standard deviation, which errs on the high side.
	noise float64
	// quantum is about one grey level or one photon, or nearly zero if the values have no steps.
	quantum float64
	// reach is how far to look for the ground that a blurred object stands on.
	reach int
}

func newDetector(y picture, psf *mat.Dense) *detector {
	rows, cols := psf.Dims()
	d := &detector{picture: y, reach: max(5, min(15, max(rows, cols)))}
	d.probes = tryOnStars(psf, append(cuts(compass[:4]...), probe{rays: compass, distance: 1}))
	d.rimProbes = append(tryOnStars(psf, fans()), d.probes...)
	// Zeros are left out, so that constant areas do not count. The least of the rest
	// is one grey level or one photon, which allows for the long tail of small counts.
	roughness := slices.DeleteFunc(sampleOf(y.frame, y.roughness), func(r float64) bool { return r == 0 })
	// Without noise, rounding errors must not count. Where nearly all is constant, the few other pixels set their size.
	values := sampleOf(y.frame, y.at)
	least := max(1e-3*(values.quantile(0.95)-values.quantile(0.05)), 1e-7*(values.quantile(0.999)-values.quantile(0.001)))
	d.quantum = roughness.quantile(0)
	d.noise = max(roughness.quantile(0.5)+d.quantum, least)
	return d
}

// roughness is a pixel's second difference, scaled so that in white noise its median is the standard deviation.
func (y *picture) roughness(p image.Point) float64 {
	const median = 0.6745 * 2.4495 // of |z|·√6
	step := compass[(p.X+p.Y)&1*2] // across and down in turn
	return math.Abs(2*y.at(p)-y.at(p.Add(step))-y.at(p.Sub(step))) / median
}

// excess returns an outlier's height over its flanks, and zero for any other pixel.
func (d *detector) excess(p image.Point) float64 {
	height, probes := 0.0, d.probes
	if !p.In(d.frame.Inset(1)) {
		probes = d.rimProbes
	}
	for k := range probes {
		r := &probes[k]
		h := r.height(&d.picture, p)
		if size := math.Abs(h); size > max(significance*d.noise, math.Abs(height)) && size > r.sharpest*(r.relief(&d.picture, p)+d.noise) {
			height = h
		}
	}
	// Photon noise grows with the light, and texture that the PSF lets through is much like noise.
	if height == 0 || math.Abs(height) < significance*sampleOf(around(p, 5), d.roughness).quantile(0.5) {
		return 0
	}
	// A faint star on a dark sky has photon noise of its own, which its surroundings do not show.
	if size := math.Abs(height); size < significance*d.noise+3*math.Sqrt(size*d.quantum) {
		return 0
	}
	// Where the rims of two blurred objects overlap or nearly meet, they leave a thin ridge
	// or gap. It is no higher than the objects are, over the ground round them.
	if math.Abs(height) < 1.25*d.contrast(p, height) {
		return 0
	}
	return height
}

// contrast returns how far the flanks of a peak or pit are from the levels within the PSF's reach.
func (d *detector) contrast(p image.Point, height float64) float64 {
	const few, track = 0.1, 0.3 // shares to disregard: on the outlier's own side there may be a track of others
	darkest, brightest := few, track
	if height < 0 {
		darkest, brightest = track, few
	}
	levels, flanks := sampleOf(around(p, d.reach), d.at), d.at(p)-height
	return max(flanks-levels.quantile(darkest), levels.quantile(1-brightest)-flanks)
}

// isSeed reports whether a pixel is an outlier that nothing near it exceeds. Any
// other may be on the faint rim of a star, and counts only if it adjoins a known outlier.
func (d *detector) isSeed(p image.Point) bool {
	value, peak, pit := d.at(p), true, true
	for reach := 1; reach <= 2; reach++ { // the nearest settle it for most pixels
		for q := range lattice(around(p, reach), 1) {
			other := d.at(q)
			if peak, pit = peak && !(other > value), pit && !(other < value); !peak && !pit {
				return false
			}
		}
	}
	height := d.excess(p)
	return peak && height > 0 || pit && height < 0
}

// grow follows tracks and clusters from their seeds. Outliers are levelled as they are found, so that they hide no others.
func (d *detector) grow(ctx context.Context, seeds []image.Point) (outliers []image.Point, _ error) {
	const mostTries = 3 // a pixel is levelled again when its neighbours have been
	if len(seeds) > 0 {
		d.pix = slices.Clone(d.pix)
	}
	tries := map[image.Point]int{}
	for queue := seeds; len(queue) > 0; queue = queue[1:] {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p := queue[0]
		if height := d.excess(p); height != 0 && tries[p] < mostTries {
			d.pix[d.index(p)] -= height
			tries[p]++
			outliers, queue = append(outliers, p), slices.AppendSeq(queue, lattice(around(p, 1), 1))
		}
	}
	return distinct(outliers), nil
}

// distinct sorts points by rows, and drops those that are repeated.
func distinct(points []image.Point) []image.Point {
	slices.SortFunc(points, func(p, q image.Point) int { return cmp.Or(p.Y-q.Y, p.X-q.X) })
	return slices.Compact(points)
}
