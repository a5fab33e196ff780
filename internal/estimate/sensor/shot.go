// Package sensor finds what a picture shows of the camera that took it: its noise, its gain, and its faults.
package sensor

import (
	"context"
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
)

// A Shot is one colour of a picture, with what is known of the camera at each row and column.
type Shot struct {
	Observed, PSF         *mat.Dense
	Planes                int // of a stack, which lie one under another
	ReadNoise, Background func(row, col int) float64
	// Screened means that its outliers have been made missing, so that no estimate need look for them again.
	Screened bool
}

// NewShot returns one with no read noise and no background.
func NewShot(observed mat.Matrix, planes int, psf *blur.PSF, bin int) (Shot, error) {
	coarse, err := CoarsePSF(psf, bin)
	if err != nil {
		return Shot{}, err
	}
	y, ok := observed.(*mat.Dense)
	if !ok {
		y = mat.DenseCopyOf(observed)
	}
	none := func(_, _ int) float64 { return 0 }
	return Shot{y, InFocus(coarse), max(1, planes), none, none, false}, nil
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
func (e Shot) readings(ctx context.Context, most, mostGapped int) (readings []reading, _ error) {
	y, size := pictureOf(e.Observed), image.Pt(patchSide, patchSide)
	least, greatest := y.extremes()
	corners := image.Rectangle{Max: y.frame.Max.Sub(size).Add(image.Pt(1, 1))}
	if corners.Empty() {
		return nil, nil
	}
	step, bases := max(2, stepFor(corners, most)), newPatchBases(e.PSF, size)
	shares := map[*patchBasis][]float64{}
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
		r := reading{freedom: unshared(step) * float64(basis.quiet), floored: count(values, least) > 2}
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

// unshared returns the share of a patch that overlaps no other of a lattice. Its quiet components lie mostly in the middle 6×6 pixels.
func unshared(step int) float64 { return min(1, float64(step*step)/36) }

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
