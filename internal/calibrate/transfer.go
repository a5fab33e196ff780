package calibrate

import (
	"cmp"
	"context"
	"image"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
)

const (
	// levelPixels is how many independent pixels a patch's level is worth.
	levelPixels = 40
	// mostGappedReadings bounds the time that a picture with gaps all over takes.
	mostGappedReadings = 1500
)

// An Exposure is one colour of a picture, with what is known of the camera at each row and column.
type Exposure struct {
	Observed, PSF         *mat.Dense
	Planes                int // of a stack, which lie one under another
	ReadNoise, Background func(row, col int) float64
}

// NewExposure returns one with no read noise and no background.
func NewExposure(observed mat.Matrix, planes int, psf *blur.PSF, bin int) (Exposure, error) {
	coarse, err := CoarsePSF(psf, bin)
	if err != nil {
		return Exposure{}, err
	}
	y, ok := observed.(*mat.Dense)
	if !ok {
		y = mat.DenseCopyOf(observed)
	}
	none := func(_, _ int) float64 { return 0 }
	return Exposure{y, InFocus(coarse), max(1, planes), none, none}, nil
}

// A reading is the noise and the brightness of one patch. Its means weigh each
// pixel as the quiet components do, so that they hold on the flank of a star too.
type reading struct {
	patchEnergy
	level, background, readVariance float64
	// freedom is its quiet components, less what it shares with overlapping patches.
	freedom float64
	// floored means that it often meets the picture's least value.
	floored bool
}

// readings measures about so many patches at most, without those that are constant or saturated.
func (e Exposure) readings(ctx context.Context, most, mostGapped int) (readings []reading, _ error) {
	y, size := pictureOf(e.Observed), image.Pt(patchSide, patchSide)
	least, greatest := y.extremes()
	corners := image.Rectangle{Max: y.frame.Max.Sub(size).Add(image.Pt(1, 1))}
	if corners.Empty() {
		return nil, nil
	}
	step, bases := max(2, stepFor(corners, most)), newPatchBases(e.PSF, size)
	// The quiet components lie mostly in the middle 6×6 pixels.
	unshared, shares := min(1, float64(step*step)/36), map[*patchBasis][]float64{}
	var values []float64
	var pixels []image.Point
	gather := func(corner image.Point) (seen pixelSet) {
		values, pixels = values[:0], pixels[:0]
		for k := range patchPixels {
			at := corner.Add(image.Pt(k%patchSide, k/patchSide))
			if value := y.pix[y.index(at)]; !math.IsNaN(value) {
				values, pixels, seen = append(values, value), append(pixels, at), seen|1<<k
			}
		}
		return seen
	}
	measure := func(seen pixelSet) {
		basis := bases.of(seen)
		if basis == nil || slices.Min(values) == slices.Max(values) || count(values, greatest) > 2 {
			return
		}
		if shares[basis] == nil {
			shares[basis] = basis.quietShares()
		}
		r := reading{freedom: unshared * float64(basis.quiet), floored: count(values, least) > 2}
		for k, share := range shares[basis] {
			read := e.ReadNoise(pixels[k].Y, pixels[k].X)
			r.level += share * values[k]
			r.background += share * e.Background(pixels[k].Y, pixels[k].X)
			r.readVariance += share * read * read
		}
		// Near the top, noise has been cut off, whether it was clipped or masked.
		if r.patchEnergy = basis.split(values); greatest-r.level > 2*math.Sqrt(r.loud) || r.loud > 3*r.quiet {
			readings = append(readings, r)
		}
	}
	var gapped []image.Point
	whole := 0
	for corner := range lattice(corners, step) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if seen := gather(corner); len(values) == patchPixels {
			measure(seen)
			whole++
		} else if len(values) >= patchPixels/3 {
			gapped = append(gapped, corner)
		}
	}
	if whole < len(gapped) {
		n := min(len(gapped), mostGapped)
		for k := 0; k < n && ctx.Err() == nil; k++ {
			measure(gather(gapped[k*len(gapped)/n]))
		}
	}
	return readings, ctx.Err()
}

func count(values []float64, level float64) (n int) {
	for _, value := range values {
		if value == level {
			n++
		}
	}
	return n
}

// quietShares returns each pixel's share in the variance of the quiet components.
func (b *patchBasis) quietShares() []float64 {
	shares := make([]float64, b.components.RawMatrix().Cols)
	for k := range b.quiet {
		for i, c := range b.components.RawRowView(k) {
			shares[i] += c * c / float64(b.quiet)
		}
	}
	return shares
}

// A transferPoint is the noise's variance at one level of brightness.
type transferPoint struct {
	level, variance, readVariance float64
	// relativeError is the variance's relative standard error.
	relativeError float64
	// darkest is the most that the offset can be, if no patch's mean is to lie below it and the background.
	darkest float64
}

// transferCurve pools readings in bands of brightness that widen by √2. The first holds the whole of
// an even sky, whose levels differ only by their noise, and would flatten a line that was fitted to them.
func transferCurve(readings []reading) (curve []transferPoint) {
	if len(readings) == 0 {
		return nil
	}
	slices.SortStableFunc(readings, func(a, b reading) int { return cmp.Compare(a.level, b.level) })
	dark := readings[len(readings)/50].level
	width := 6 * math.Sqrt(medianQuiet(readings[:len(readings)/10+1])/levelPixels)
	if width == 0 {
		return nil
	}
	bands := map[int][]reading{}
	for _, r := range readings {
		band := int(1 + 2*math.Log2(max(0.75, (r.level-dark)/width)))
		bands[band] = append(bands[band], r)
	}
	for _, band := range slices.Sorted(maps.Keys(bands)) {
		if p, ok := pool(bands[band]); ok {
			curve = append(curve, p)
		}
	}
	return curve
}

func medianQuiet(readings []reading) float64 {
	quiet := make(sample, len(readings))
	for k, r := range readings {
		quiet[k] = r.quiet
	}
	slices.Sort(quiet)
	return quiet.quantile(0.5)
}

// pool averages the readings that are flat beside their own noise. It fails if too few are.
func pool(band []reading) (p transferPoint, ok bool) {
	const (
		rounds, fewest = 8, 4
		// These are in units of the variance: the texture that may leak, what chance gives the loud components, and the quiet.
		mostLeak, loudByChance, quietByChance = 0.15, 2, 5
		// systematic allows for what is not chance.
		systematic = 0.02
	)
	p.variance = medianQuiet(band)
	for range rounds {
		variance, sum, n, freedom := p.variance, transferPoint{darkest: math.Inf(1)}, 0.0, 0.0
		for _, r := range band {
			if r.quiet > quietByChance*variance || r.loud > max(loudByChance, 1+mostLeak/r.leak)*variance {
				continue
			}
			leak := min(r.leak, 0.5)
			sum.level += r.level
			sum.variance += (r.quiet - leak*r.loud) / (1 - leak)
			sum.readVariance += r.readVariance
			sum.darkest = min(sum.darkest, r.level-r.background+3.5*math.Sqrt(variance/levelPixels))
			n, freedom = n+1, freedom+r.freedom*(1-leak)*(1-leak)
		}
		if n < fewest || sum.variance <= 0 {
			return p, false
		}
		p = transferPoint{sum.level / n, sum.variance / n, sum.readVariance / n, math.Hypot(math.Sqrt(2/freedom), systematic), sum.darkest}
	}
	return p, true
}
