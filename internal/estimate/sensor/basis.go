package sensor

import (
	"image"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/spectral"
)

const (
	patchSide   = 8 // unless the picture is narrower
	patchPixels = patchSide * patchSide
	// quietShare of a patch's components measure the noise.
	quietShare = 0.2
)

// A pixelSet has a bit for each pixel of a patch, by rows.
type pixelSet uint64

// PowerLaw is the usual spectrum of a sharp picture, at r cycles a pixel.
func PowerLaw(r float64) float64 { return 1 / (r * r * math.Sqrt(r)) }

// patchBases holds the principal components of a blurred picture's patches, for each set of observed pixels.
type patchBases struct {
	size       image.Point
	covariance *mat.Dense // between pixels, by the rows between them and the columns plus size.X − 1
	known      map[pixelSet]*patchBasis
}

func newPatchBases(psf *mat.Dense, size image.Point) *patchBases {
	torus := box.Pt(4*size.X, 4*size.Y, 1)
	height, width := psf.Dims()
	response := spectral.Response(mat.DenseCopyOf(psf).RawMatrix().Data, box.Pt(width, height, 1), torus)
	b := &patchBases{size, mat.NewDense(size.Y, 2*size.X-1, nil), map[pixelSet]*patchBasis{}}
	for f := range lattice(image.Rect(-torus.X/2, 0, torus.X/2, torus.Y/2+1), 1) {
		if f == (image.Point{}) {
			continue
		}
		fy, fx := float64(f.Y)/float64(torus.Y), float64(f.X)/float64(torus.X)
		gain := cmplx.Abs(response(box.Pt(f.X, f.Y, 0)))
		power := gain * gain * PowerLaw(math.Hypot(fx, fy))
		if f.Y > 0 && 2*f.Y < torus.Y {
			power *= 2 // it stands for −f too
		}
		b.covariance.Apply(func(i, j int, sum float64) float64 {
			return sum + power*math.Cos(2*math.Pi*(fy*float64(i)+fx*float64(j-size.X+1)))
		}, b.covariance)
	}
	return b
}

func (b *patchBases) between(p, q image.Point) float64 {
	if p.Y < q.Y {
		p, q = q, p
	}
	return b.covariance.At(p.Y-q.Y, p.X-q.X+b.size.X-1)
}

// of returns nil if the components cannot be found.
func (b *patchBases) of(seen pixelSet) *patchBasis {
	if basis, ok := b.known[seen]; ok {
		return basis
	}
	var pixels []image.Point
	for p := range lattice(image.Rectangle{Max: b.size}, 1) {
		if seen>>(p.Y*b.size.X+p.X)&1 == 1 {
			pixels = append(pixels, p)
		}
	}
	// A patch's level is unknown. So large a variance for it makes it the last component, which is not used.
	level := 1e4 * b.between(image.Point{}, image.Point{})
	covariance := mat.NewSymDense(len(pixels), nil)
	for i, p := range pixels {
		for j, q := range pixels[:i+1] {
			covariance.SetSym(i, j, level+b.between(p, q))
		}
	}
	b.known[seen] = newPatchBasis(covariance)
	return b.known[seen]
}

// A patchBasis is orthonormal, and ordered from the component that a blurred picture has least of.
type patchBasis struct {
	components *mat.Dense // by rows
	variances  []float64  // of a blurred picture, in all but the last
	quiet      int        // how many of them measure the noise
	weights    []float64  // of the others, in the measure of texture
	leak       float64
}

func newPatchBasis(covariance *mat.SymDense) *patchBasis {
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	variances := eigen.Values(nil)
	variances = variances[:len(variances)-1]
	b := &patchBasis{components: mat.DenseCopyOf(vectors.T()), variances: variances, quiet: int(quietShare * float64(len(variances)))}
	quiet := max(floats.Sum(variances[:b.quiet])/float64(b.quiet), 1e-9*floats.Max(variances))
	// Each component counts as its signal-to-noise ratio would, in a patch whose texture begins to matter.
	for _, variance := range variances[b.quiet:] {
		b.weights = append(b.weights, 1/(variance+10*quiet))
	}
	floats.Scale(1/floats.Sum(b.weights), b.weights)
	b.leak = quiet / floats.Dot(b.weights, variances[b.quiet:])
	return b
}

// A patchEnergy is the mean square of a patch's quiet components, and of the others. White
// noise adds its variance to both. Texture adds leak times as much to the first as to the second.
type patchEnergy struct{ quiet, loud, leak float64 }

// split changes the values.
func (b *patchBasis) split(values []float64) patchEnergy {
	floats.AddConst(-floats.Sum(values)/float64(len(values)), values)
	e := patchEnergy{leak: b.leak}
	for k := range len(values) - 1 {
		if c := floats.Dot(b.components.RawRowView(k), values); k < b.quiet {
			e.quiet += c * c / float64(b.quiet)
		} else {
			e.loud += c * c * b.weights[k-b.quiet]
		}
	}
	return e
}
