package spectral

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
)

// cachedLines fill most of a first-level cache of 32 KB. A longer signal is split, and its parts are finished one by one.
const cachedLines = 192

// A plan is the Fourier transform of one length, in place, on the lines of package vec. It leaves the frequencies
// out of order, as its inverse takes them, since a convolution does not care. Both ways together multiply by the length.
type plan struct {
	// cycles has each line's frequency, from −n/2 to n/2, and lines each frequency's line, from 0 to n − 1.
	cycles, lines []int
	steps         []vec.Butterflies
	chirp         *chirp // in place of the steps, if the length is not fast
}

func newPlan(n int) *plan {
	p := &plan{cycles: make([]int, n), lines: make([]int, n)}
	factors, rest := radices(n)
	if rest > 1 {
		factors, p.chirp = []int{n}, newChirp(n)
	}
	for k := range n {
		part, digits := n, k
		for _, radix := range factors {
			if k == 0 && p.chirp == nil {
				p.steps = append(p.steps, vec.NewButterflies(radix, part))
			}
			part /= radix
			p.lines[k], digits = p.lines[k]+digits%radix*part, digits/radix
		}
		p.cycles[p.lines[k]] = (k+(n-1)/2)%n - (n-1)/2
	}
	return p
}

func (p *plan) lineOf(cycles int) int {
	if cycles < 0 {
		cycles += len(p.lines)
	}
	return p.lines[cycles]
}

// radices factorises as much of n as the kernels can. Fives come last, since that step has no twiddles, and theirs are the most.
func radices(n int) (factors []int, rest int) {
	for _, radix := range []int{4, 2, 3, 5} {
		for ; n%radix == 0; n /= radix {
			factors = append(factors, radix)
		}
	}
	return factors, n
}

// FastLength returns the least length from n up that has no prime factor above 5.
func FastLength(n int) int {
	for ; ; n++ {
		if _, rest := radices(n); rest == 1 {
			return n
		}
	}
}

// FastSize is FastLength along each axis.
func FastSize(size box.Point) box.Point {
	return box.Pt(FastLength(size.X), FastLength(size.Y), FastLength(size.Z))
}

// spare returns the length of the scratch space that transform needs.
func (p *plan) spare() int {
	if p.chirp == nil {
		return 0
	}
	return len(p.chirp.gains)
}

func (p *plan) transform(lines, spare []float32, d vec.Direction) {
	if p.chirp != nil {
		p.chirp.transform(lines[:len(p.lines)*vec.Line], spare[:p.spare()], d)
		return
	}
	split(p.steps, lines, len(p.lines), 1, d)
}

// split transforms some signals of a length: by decimation in frequency forward, and in time backward.
func split(steps []vec.Butterflies, lines []float32, length, signals int, d vec.Direction) {
	if len(steps) == 0 {
		return
	}
	if signals > 1 && signals*length > cachedLines && length > cachedLines/8 {
		for k := range signals {
			split(steps, lines[k*length*vec.Line:], length, 1, d)
		}
		return
	}
	step := &steps[0]
	if d == vec.Forward {
		step.Apply(lines, signals, d)
	}
	split(steps[1:], lines, step.Part(), signals*step.Radix(), d)
	if d == vec.Backward {
		step.Apply(lines, signals, d)
	}
}

// A chirp is a transform of any length, as a convolution of a fast one (Bluestein, "A linear filtering
// approach to the computation of discrete Fourier transform", 1970). It costs about five times as much.
type chirp struct {
	padded        *plan
	phases, gains []float32
}

func newChirp(n int) *chirp {
	length := FastLength(2*n - 1)
	c := &chirp{newPlan(length), vec.Aligned(n * vec.Line), vec.Aligned(length * vec.Line)}
	fill := func(lines []float32, line int, z complex128) {
		for lane := range vec.Lanes {
			lines[line*vec.Line+lane], lines[line*vec.Line+vec.Lanes+lane] = float32(real(z)), float32(imag(z))
		}
	}
	kernel := make([]complex128, length)
	for j := range n {
		phase := cmplx.Rect(1, math.Pi*float64(j*j%(2*n))/float64(n))
		kernel[j], kernel[(length-j)%length] = phase, phase
		fill(c.phases, j, cmplx.Conj(phase))
	}
	for k, gain := range fourier.NewCmplxFFT(length).Coefficients(nil, kernel) {
		fill(c.gains, c.padded.lines[k], gain/complex(float64(length), 0))
	}
	return c
}

func (c *chirp) transform(lines, padded []float32, d vec.Direction) {
	vec.MultiplyLines(lines, c.phases, d)
	clear(padded[copy(padded, lines):])
	c.padded.transform(padded, nil, vec.Forward)
	vec.MultiplyLines(padded, c.gains, d)
	c.padded.transform(padded, nil, vec.Backward)
	copy(lines, padded)
	vec.MultiplyLines(lines, c.phases, d)
}
