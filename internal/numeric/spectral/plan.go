package spectral

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"example.com/carom/internal/numeric/vec"
)

const (
	// stripStride is one cache line more than a strip, so that rows a power of two apart do not share a set.
	stripStride = vec.CombineCols + vec.Lanes
	// largestRadix is about where Bluestein's method becomes the cheaper.
	largestRadix = 61
)

// A stage is a sparse matrix that acts on the rows of a strip.
type stage struct {
	rows int
	taps vec.Taps
}

func (s *stage) add(row int, weight float64) { s.taps.Add(row*stripStride, weight) }

// A plan is the Hartley transform T(k) = Σ x(j)·(cos + sin)(2πjk/n) as a product
// of stages. Each column of a strip is one signal, so one kernel vectorises every
// length. The transform is its own inverse, but for a factor of n.
type plan []stage

func newPlan(n int) plan {
	if factors := radices(n); len(factors) > 0 && factors[len(factors)-1] > largestRadix {
		return bluestein(n)
	}
	return mixedRadix(n, 1)
}

// radices factorises n, with fours for pairs of twos and the largest prime last.
func radices(n int) (factors []int) {
	for ; n%4 == 0; n /= 4 {
		factors = append(factors, 4)
	}
	for p := 2; n > 1; p++ {
		for ; n%p == 0; n /= p {
			factors = append(factors, p)
		}
	}
	return factors
}

// FastLength returns the least length from n up that has no prime factor above 5.
func FastLength(n int) int {
	for ; ; n++ {
		rest := n
		for _, p := range []int{2, 3, 5} {
			for rest%p == 0 {
				rest /= p
			}
		}
		if rest == 1 {
			return n
		}
	}
}

// mixedRadix transforms several signals that lie one below the other. Each
// stage merges p transforms of length m, of interleaved subsequences, into one.
func mixedRadix(n, signals int) (stages plan) {
	m := 1
	for _, p := range radices(n) {
		s, merged := stage{rows: signals * n}, m*p
		for row := range s.rows {
			top, sequence, k := row/n*n, row%n/merged, row%merged
			for r := range p {
				part := top + (sequence+r*(n/merged))*m
				sin, cos := math.Sincos(2 * math.Pi * float64(r*k%merged) / float64(merged))
				if r == 0 || m <= 2 {
					s.add(part+k%m, cos+sin) // the sine is zero, or k and −k coincide
					continue
				}
				s.add(part+k%m, cos)
				s.add(part+(m-k%m)%m, sin)
			}
		}
		stages, m = append(stages, s), merged
	}
	return stages
}

// bluestein writes the Fourier transform as a convolution with a chirp, at a fast
// length. Real parts lie above imaginary ones.
func bluestein(n int) plan {
	length := FastLength(2*n - 1)
	chirp := func(j int) complex128 { return cmplx.Rect(1, math.Pi*float64(j*j%(2*n))/float64(n)) }
	kernel := make([]complex128, length)
	for j := range n {
		kernel[j], kernel[(length-j)%length] = chirp(j), chirp(j)
	}
	gains := fourier.NewCmplxFFT(length).Coefficients(nil, kernel) // the kernel is even, so these act on Hartley terms too

	spread, multiply, collect := stage{rows: 2 * length}, stage{rows: 2 * length}, stage{rows: n}
	for _, part := range []complex128{1, -1i} { // the real part of part·z is Re z, then Im z
		for j, gain := range gains {
			if j < n {
				spread.add(j, real(part/chirp(j)))
			} else {
				spread.add(0, 0)
			}
			multiply.add(j, real(part*gain)/float64(length))
			multiply.add(length+j, -imag(part*gain)/float64(length))
		}
	}
	for k := range n {
		weight := (1 + 1i) / chirp(k) // T = Re F − Im F
		collect.add(k, real(weight))
		collect.add(length+k, -imag(weight))
	}
	transform := mixedRadix(length, 2)
	stages := append(append(plan{spread}, transform...), multiply)
	return append(append(stages, transform...), collect)
}

// height returns the most rows that any stage fills.
func (p plan) height() (rows int) {
	for _, s := range p {
		rows = max(rows, s.rows)
	}
	return rows
}

// reading returns the plan for signals whose rows lie a stride apart.
func (p plan) reading(stride int) plan {
	if len(p) == 0 {
		return p
	}
	p = slices.Clone(p)
	p[0].taps = p[0].taps.Restrided(stripStride, stride)
	return p
}

// strips is one worker's pair of buffers.
type strips [2]vec.Patch

// transform returns where it has left the result. That is the place that it is offered, unless that would overwrite what it reads.
func (p plan) transform(signal vec.Patch, width int, s *strips, offered *vec.Patch) vec.Patch {
	for i := range p {
		dst := s[i%2]
		if offered != nil && i > 0 && i == len(p)-1 {
			dst = *offered
		}
		vec.Combine(dst, signal, p[i].rows, width, &p[i].taps)
		signal = dst
	}
	return signal
}
