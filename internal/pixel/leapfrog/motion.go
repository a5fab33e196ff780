package leapfrog

import (
	"math"
	"slices"

	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/random"
)

// A motion is the momenta of an image, and how they move it. Its methods work on one chunk.
type motion interface {
	// begin draws momenta at x.
	begin(chunk int, x []float32, stream *random.Stream)
	// leap kicks them by a gradient, and then moves x.
	leap(chunk int, x, gradient []float32, kick, drift float32)
	kinetic(chunk int) float64
}

// straight moves each pixel in a line, at its speed.
type straight struct{ momenta, speeds []float32 }

func (s straight) begin(chunk int, _ []float32, stream *random.Stream) {
	stream.Normals(parallel.ChunkOf(s.momenta, chunk))
}

func (s straight) leap(chunk int, x, gradient []float32, kick, drift float32) {
	vec.Leap(x, parallel.ChunkOf(s.momenta, chunk), gradient, parallel.ChunkOf(s.speeds, chunk), kick, drift)
}

func (s straight) kinetic(chunk int) float64 { return halfSquares(parallel.ChunkOf(s.momenta, chunk)) }

// halfSquares sums in short stretches, since a Metropolis test needs more digits than one long float32 sum keeps.
func halfSquares(p []float32) (sum float64) {
	const stretch = 512
	for part := range slices.Chunk(p, stretch) {
		sum += float64(vec.Dot(part, part))
	}
	return sum / 2
}

// planar serves walls at zero. Each pixel is the squared distance of a point in a plane from its origin. Area in the plane
// is then length in x, so there is no Jacobian. And there is no wall to hit, which would cost leapfrog an order of its accuracy.
type planar struct {
	vec.Planar
	scales []float32
}

// newPlanar gives each pixel its speed where it is at its mean. Elsewhere that goes as the root of x, as photons' noise does.
func newPlanar(speeds, means []float32) planar {
	array := func() []float32 { return make([]float32, len(speeds)) }
	p := planar{vec.Planar{A: array(), B: array(), P: array(), Q: array()}, array()}
	for at, speed := range speeds {
		p.scales[at] = speed * speed / max(2*means[at], speed)
	}
	return p
}

func (p planar) chunk(i int) vec.Planar {
	return vec.Planar{A: parallel.ChunkOf(p.A, i), B: parallel.ChunkOf(p.B, i), P: parallel.ChunkOf(p.P, i), Q: parallel.ChunkOf(p.Q, i)}
}

// begin may put the point at any angle, since nothing depends on that.
func (p planar) begin(chunk int, x []float32, stream *random.Stream) {
	c := p.chunk(chunk)
	for at, scale := range parallel.ChunkOf(p.scales, chunk) {
		c.A[at], c.B[at] = float32(math.Sqrt(float64(2*x[at]/scale))), 0
	}
	stream.Normals(c.P)
	stream.Normals(c.Q)
}

func (p planar) leap(chunk int, x, gradient []float32, kick, drift float32) {
	p.chunk(chunk).Leap(x, gradient, parallel.ChunkOf(p.scales, chunk), kick, drift)
}

func (p planar) kinetic(chunk int) float64 {
	return halfSquares(parallel.ChunkOf(p.P, chunk)) + halfSquares(parallel.ChunkOf(p.Q, chunk))
}
