// Package blur holds point spread functions, and applies them in float64.
//
// A blur is a true convolution, centred as in scipy.ndimage.convolve.
package blur

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Boundary says what lies outside the frame.
type Boundary int

const (
	// Free assumes nothing: the sharp image is larger than the blurred one by the
	// PSF's size less one.
	Free Boundary = iota
	// Periodic wraps the blur round, and both images have one size.
	Periodic
)

// String returns "free" or "periodic".
func (b Boundary) String() string {
	switch b {
	case Free:
		return "free"
	case Periodic:
		return "periodic"
	}
	return fmt.Sprintf("Boundary(%d)", int(b))
}

// MarshalText returns the boundary's name.
func (b Boundary) MarshalText() ([]byte, error) { return []byte(b.String()), nil }

// UnmarshalText reads a boundary's name.
func (b *Boundary) UnmarshalText(text []byte) error {
	for _, known := range []Boundary{Free, Periodic} {
		if string(text) == known.String() {
			*b = known
			return nil
		}
	}
	return fmt.Errorf("unknown boundary %q: use free or periodic", text)
}

// Apply returns the blur of a sharp image. With a Free boundary, an image
// smaller than the PSF is an error.
func (p *PSF) Apply(sharp mat.Matrix, boundary Boundary) (*mat.Dense, error) {
	rows, cols := sharp.Dims()
	switch {
	case rows == 0 || cols == 0:
		return nil, errors.New("the image has no pixels")
	case boundary != Free && boundary != Periodic:
		return nil, fmt.Errorf("%v is neither Free nor Periodic", boundary)
	case boundary == Free:
		height, width := p.Dims()
		if rows < height || cols < width {
			return nil, fmt.Errorf("a %d×%d image is smaller than its %d×%d PSF: use a larger one, or a periodic boundary",
				rows, cols, height, width)
		}
		rows, cols = rows-height+1, cols-width+1
	}
	blurred := mat.NewDense(rows, cols, nil)
	p.link(blurred, mat.DenseCopyOf(sharp), boundary, func(blurred []float64, weight float64, sharp []float64) {
		floats.AddScaled(blurred, weight, sharp)
	})
	return blurred, nil
}

// Simulate returns the blur of a sharp image, plus Gaussian noise of the given
// standard deviation. The source of the noise must not be nil.
func (p *PSF) Simulate(sharp mat.Matrix, boundary Boundary, sigma float64, noise *rand.Rand) (*mat.Dense, error) {
	if noise == nil || !(sigma >= 0) {
		return nil, errors.New("a simulation needs a source of noise, and a sigma that is not negative")
	}
	blurred, err := p.Apply(sharp, boundary)
	if err == nil {
		blurred.Apply(func(_, _ int, x float64) float64 { return x + sigma*noise.NormFloat64() }, blurred)
	}
	return blurred, err
}

// Adjoint applies the transpose of Apply's matrix to a blurred image, which must not be empty.
func (p *PSF) Adjoint(blurred mat.Matrix, boundary Boundary) *mat.Dense {
	rows, cols := blurred.Dims()
	if boundary == Free {
		height, width := p.Dims()
		rows, cols = rows+height-1, cols+width-1
	}
	sharp := mat.NewDense(rows, cols, nil)
	p.link(mat.DenseCopyOf(blurred), sharp, boundary, func(blurred []float64, weight float64, sharp []float64) {
		floats.AddScaled(sharp, weight, blurred)
	})
	return sharp
}

// link visits every entry of the blur's matrix, in runs along the images' rows.
func (p *PSF) link(blurred, sharp *mat.Dense, boundary Boundary, visit func(blurred []float64, weight float64, sharp []float64)) {
	height, width := p.Dims()
	rows, cols := sharp.Dims()
	down, across := height-1, width-1
	if boundary == Periodic {
		down, across = height/2+height*rows, width/2+width*cols // whole turns keep indices positive
	}
	for i := range blurred.RawMatrix().Rows {
		for a := range height {
			to, from := blurred.RawRowView(i), sharp.RawRowView((i+down-a)%rows)
			for b, weight := range p.weights.RawRowView(a) {
				if weight != 0 {
					start := (across - b) % cols
					run := min(len(to), cols-start)
					visit(to[:run], weight, from[start:][:run])
					visit(to[run:], weight, from[:len(to)-run])
				}
			}
		}
	}
}
