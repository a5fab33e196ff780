package sensor

import (
	"cmp"
	"context"
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	mostPatches = 4000
	// A patch with missing pixels needs a basis of its own, which costs as much as a thousand whole patches.
	mostGappedPatches = 300
	// The flattest of the patches are always used: this share of them, and at least this number unless that is over a quarter.
	flattestShare, fewestPatches = 0.03, 20
	// tolerableLeak admits further patches. It is a share of the noise's variance.
	tolerableLeak = 0.03
)

// Noise estimates the standard deviation of white noise in observations that are NaN
// where they are missing. It assumes no prior. It returns zero if it cannot tell:
// from a handful of pixels, or from a picture that is constant nearly everywhere.
//
// Each small patch is split into the components that a blurred picture hardly has,
// which measure the noise, and the rest, which measure its texture. White noise is
// independent in the two, so to choose the patches of least texture adds no bias.
// Texture as fine as the noise, and not blurred, is taken for noise.
//
// This is the method of Ponomarenko, Lukin, Zriakhov, Kaarna and Astola, "An automatic
// approach to lossy compression of AVIRIS images", IGARSS 2007, with a basis that suits the PSF in place of the DCT.
func Noise(ctx context.Context, observed, psf *mat.Dense) (float64, error) {
	y := pictureOf(observed)
	size := image.Pt(0, min(y.frame.Dy(), max(patchSide, patchPixels/y.frame.Dx()), 2*patchSide))
	size.X = min(y.frame.Dx(), patchPixels/size.Y, 2*patchSide)
	bases := newPatchBases(psf, size)
	var energies []patchEnergy
	for _, p := range noisyPatches(&y, size) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if basis := bases.of(p.seen); basis != nil {
			energies = append(energies, basis.split(p.values))
		}
	}
	if len(energies) == 0 {
		return 0, nil
	}
	return math.Sqrt(flatVariance(energies)), nil
}

// A patch is the observations in a small rectangle.
type patch struct {
	corner image.Point
	values []float64
	seen   pixelSet
	// stuck means that it touches a constant area, and clipped that it often meets the picture's least or greatest value.
	stuck, clipped bool
}

func patchStep(corners image.Rectangle) int { return max(3, stepFor(corners, mostPatches)) }

// noisyPatches returns patches from all over the picture, without those that have lost their noise.
func noisyPatches(y *picture, size image.Point) []patch {
	least, greatest := y.extremes()
	stuck := make([]bool, len(y.pix))
	for _, r := range y.stuck(y.lines()...) {
		for _, p := range r.points() {
			stuck[y.index(p)] = true
		}
	}
	var patches []patch
	corners := image.Rectangle{Max: y.frame.Max.Sub(size).Add(image.Pt(1, 1))}
	for corner := range lattice(corners, patchStep(corners)) {
		p, extreme := patch{corner: corner, values: make([]float64, 0, patchPixels)}, 0
		for offset := range lattice(image.Rectangle{Max: size}, 1) {
			at := corner.Add(offset)
			value := y.at(at)
			if math.IsNaN(value) {
				continue
			}
			if value == least || value == greatest {
				extreme++
			}
			p.values, p.seen = append(p.values, value), p.seen|1<<(offset.Y*size.X+offset.X)
			p.stuck = p.stuck || stuck[y.index(at)]
		}
		if p.clipped = extreme > 3; len(p.values) >= patchPixels/4 && slices.Min(p.values) < slices.Max(p.values) {
			patches = append(patches, p)
		}
	}
	// narrow keeps the patches that pass a test, unless too few do.
	narrow := func(share float64, passes func(patch) bool) bool {
		kept := slices.DeleteFunc(slices.Clone(patches), func(p patch) bool { return !passes(p) })
		enough := float64(len(kept)) >= share*float64(len(patches))
		if enough {
			patches = kept
		}
		return enough
	}
	if !narrow(0.25, func(p patch) bool { return !p.stuck }) {
		return nil // the constant areas are the picture, and what is left is their edges
	}
	narrow(0.25, func(p patch) bool { return !p.clipped })
	if !narrow(0.15, func(p patch) bool { return len(p.values) == size.X*size.Y }) && len(patches) > mostGappedPatches {
		for k := range mostGappedPatches {
			patches[k] = patches[k*len(patches)/mostGappedPatches]
		}
		return patches[:mostGappedPatches]
	}
	return patches
}

// flatVariance returns the noise's variance in the patches whose texture leaks little into their quiet components.
func flatVariance(patches []patchEnergy) float64 {
	slices.SortStableFunc(patches, func(a, b patchEnergy) int { return cmp.Compare(a.loud, b.loud) })
	n := max(min(fewestPatches, len(patches)/4+1), int(flattestShare*float64(len(patches))))
	mean := meanEnergy(patches[:n])
	for range 3 {
		for n < len(patches) && mean.leak*(patches[n].loud-mean.quiet) < tolerableLeak*mean.quiet {
			n++
		}
		mean = meanEnergy(patches[:n])
	}
	// What still leaks is taken off, as far as a guess at the texture's spectrum can be trusted.
	leaked := mean.leak / (1 - mean.leak) * max(0, mean.loud-mean.quiet)
	return max(mean.quiet/2, mean.quiet-leaked)
}

// meanEnergy leaves out the few patches that are far noisier than the rest, as those on a bright star are.
func meanEnergy(patches []patchEnergy) patchEnergy {
	quiet := sampleBy(patches, func(p patchEnergy) float64 { return p.quiet })
	var sum patchEnergy
	n, limit := 0.0, 3*quiet.quantile(0.85)
	for _, p := range patches {
		if p.quiet <= limit {
			sum, n = patchEnergy{sum.quiet + p.quiet, sum.loud + p.loud, sum.leak + p.leak}, n+1
		}
	}
	return patchEnergy{sum.quiet / n, sum.loud / n, sum.leak / n}
}
