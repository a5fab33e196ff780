// Package blur holds point spread functions, and applies them in float64.
//
// A blur is a true convolution, centred as in scipy.ndimage.convolve.
// A stack is held as one tall matrix, its planes one under another, with a count of its planes.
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

// Apply returns the blur of a sharp image. A PSF of several planes is an error,
// and with a Free boundary so is an image smaller than the PSF.
func (p *PSF) Apply(sharp mat.Matrix, boundary Boundary) (*mat.Dense, error) {
	if p.planes > 1 {
		return nil, fmt.Errorf("the PSF has %d planes, so it blurs a volume and not one image", p.planes)
	}
	return p.ApplyVolume(sharp, 1, boundary)
}

// ApplyVolume returns the blur of a sharp stack of the given number of planes. With a Free
// boundary the result is smaller on every axis by the PSF's size less one, in planes too.
func (p *PSF) ApplyVolume(sharp mat.Matrix, planes int, boundary Boundary) (*mat.Dense, error) {
	rows, cols := sharp.Dims()
	switch {
	case rows == 0 || cols == 0:
		return nil, errors.New("the image has no pixels")
	case planes < 1 || rows%planes != 0:
		return nil, fmt.Errorf("an image of %d rows cannot hold %d planes", rows, planes)
	case boundary != Free && boundary != Periodic:
		return nil, fmt.Errorf("%v is neither Free nor Periodic", boundary)
	}
	from := stack{mat.DenseCopyOf(sharp), planes}
	planes, rows, cols = from.size()
	if boundary == Free {
		depth, height, width := p.Size()
		if planes < depth || rows < height || cols < width {
			return nil, fmt.Errorf("a %s image is smaller than its %s PSF: use a larger one, or a periodic boundary", from.shape(), p.shape())
		}
		planes, rows, cols = planes-depth+1, rows-height+1, cols-width+1
	}
	blurred := newStack(planes, rows, cols)
	p.link(blurred, from, boundary, func(blurred []float64, weight float64, sharp []float64) {
		floats.AddScaled(blurred, weight, sharp)
	})
	return blurred.tall, nil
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
	return p.AdjointVolume(blurred, 1, boundary)
}

// AdjointVolume applies the transpose of ApplyVolume's matrix to a blurred stack,
// which must not be empty and must hold the given number of planes.
func (p *PSF) AdjointVolume(blurred mat.Matrix, planes int, boundary Boundary) *mat.Dense {
	from := stack{mat.DenseCopyOf(blurred), planes}
	planes, rows, cols := from.size()
	if boundary == Free {
		depth, height, width := p.Size()
		planes, rows, cols = planes+depth-1, rows+height-1, cols+width-1
	}
	sharp := newStack(planes, rows, cols)
	p.link(from, sharp, boundary, func(blurred []float64, weight float64, sharp []float64) {
		floats.AddScaled(sharp, weight, blurred)
	})
	return sharp.tall
}

// link visits every entry of the blur's matrix, in runs along the images' rows.
func (p *PSF) link(blurred, sharp stack, boundary Boundary, visit func(blurred []float64, weight float64, sharp []float64)) {
	depth, height, width := p.Size()
	planes, rows, cols := sharp.size()
	deep, down, across := boundary.lead(depth, planes), boundary.lead(height, rows), boundary.lead(width, cols)
	blurredPlanes, blurredRows, _ := blurred.size()
	for line := range blurredPlanes * blurredRows {
		k, i, to := line/blurredRows, line%blurredRows, blurred.tall.RawRowView(line)
		for tap := range depth * height {
			from := sharp.row((k+deep-tap/height)%planes, (i+down-tap%height)%rows)
			for b, weight := range p.tall.RawRowView(tap) {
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

// lead returns, on one axis, which sharp pixel the PSF's first weight takes to the first blurred pixel.
func (b Boundary) lead(psfSide, sharpSide int) int {
	if b == Periodic {
		return psfSide/2 + psfSide*sharpSide // whole turns keep indices positive
	}
	return psfSide - 1
}
