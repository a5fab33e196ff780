package vec

import "math"

// Line is the length of a line of Lanes complex numbers: their real parts, and then their imaginary
// ones. The Fourier kernels take arrays of lines, in which each lane is a signal of its own.
const Line = 2 * Lanes

// A Direction is that of a Fourier transform.
type Direction int

// The exponent of a Forward transform is negative.
const (
	Forward Direction = iota
	Backward
)

// Butterflies is one step of a Fourier transform, in place. Forward, it splits each signal of a length into
// radix shorter ones, the k-th of which has the frequencies k, k + radix, k + 2·radix and so on.
type Butterflies struct {
	radix, part int
	// twiddles holds exp(−2πi·jk/length), for each place j in a part, and each part k but the first.
	twiddles []float32
}

// NewButterflies takes a radix from 2 to 5, which divides the length.
func NewButterflies(radix, length int) Butterflies {
	b := Butterflies{radix: radix, part: length / radix}
	for j := range b.part {
		for k := 1; k < radix; k++ {
			sin, cos := math.Sincos(-2 * math.Pi * float64(j*k) / float64(length))
			b.twiddles = append(b.twiddles, float32(cos), float32(sin))
		}
	}
	return b
}

// Part returns the length of the shorter signals.
func (b *Butterflies) Part() int { return b.part }

// Radix returns their number.
func (b *Butterflies) Radix() int { return b.radix }

// Apply takes the step for some signals, which lie one after another.
func (b *Butterflies) Apply(lines []float32, signals int, d Direction) {
	apart := b.part * Line
	if active == Generic {
		for signal := range signals {
			b.applyGo(lines[signal*b.radix*apart:], apart, d)
		}
		return
	}
	kernel := 4*b.radix + int(d)
	if b.part > 1 { // or else every twiddle is 1
		kernel += 2
	}
	butterfliesAsm(kernel, first(lines, signals*b.radix*apart), apart, signals, &b.twiddles[0])
}

// A lineOf is a line's two parts.
type lineOf struct{ re, im *[Lanes]float32 }

// partsOf exchanges them for Backward. That conjugates the numbers, but for a factor of i, and so reverses a transform.
func partsOf(line []float32, d Direction) lineOf {
	return lineOf{(*[Lanes]float32)(line[Lanes*d:]), (*[Lanes]float32)(line[Lanes*(1-d):])}
}

func (z lineOf) scale(re, im float32) {
	for i := range Lanes {
		z.re[i], z.im[i] = z.re[i]*re-z.im[i]*im, z.re[i]*im+z.im[i]*re
	}
}

func (b *Butterflies) applyGo(lines []float32, apart int, d Direction) {
	var legs [5]lineOf
	twiddle := func(j int) {
		for k := 1; k < b.radix && j > 0; k++ {
			w := b.twiddles[2*(j*(b.radix-1)+k-1):]
			legs[k].scale(w[0], w[1])
		}
	}
	for j := range b.part {
		for k := range b.radix {
			legs[k] = partsOf(lines[j*Line+k*apart:], d)
		}
		if d == Backward {
			twiddle(j)
		}
		switch b.radix {
		case 2:
			transform2(legs[0], legs[1])
		case 3:
			transform3(legs[0], legs[1], legs[2])
		case 4:
			transform4(legs[0], legs[1], legs[2], legs[3])
		case 5:
			transform5(legs[0], legs[1], legs[2], legs[3], legs[4])
		}
		if d == Forward {
			twiddle(j)
		}
	}
}

func (z lineOf) at(i int) complex64     { return complex(z.re[i], z.im[i]) }
func (z lineOf) set(i int, x complex64) { z.re[i], z.im[i] = real(x), imag(x) }

func scaled(c float32, z complex64) complex64 { return complex(c*real(z), c*imag(z)) }

// setTurned sets a lane of back to z − iw, and of on to z + iw.
func setTurned(back, on lineOf, i int, z, w complex64) {
	back.re[i], back.im[i], on.re[i], on.im[i] = real(z)+imag(w), imag(z)-real(w), real(z)-imag(w), imag(z)+real(w)
}

func transform2(a, b lineOf) {
	for i := range Lanes {
		x, y := a.at(i), b.at(i)
		a.set(i, x+y)
		b.set(i, x-y)
	}
}

func transform3(a, b, c lineOf) {
	const sin = 0.8660254037844386 // of a third of a turn
	for i := range Lanes {
		x, sum, gap := a.at(i), b.at(i)+c.at(i), b.at(i)-c.at(i)
		a.set(i, x+sum)
		setTurned(b, c, i, x-scaled(0.5, sum), scaled(sin, gap))
	}
}

func transform4(a, b, c, d lineOf) {
	for i := range Lanes {
		evenSum, evenGap, oddSum, oddGap := a.at(i)+c.at(i), a.at(i)-c.at(i), b.at(i)+d.at(i), b.at(i)-d.at(i)
		a.set(i, evenSum+oddSum)
		c.set(i, evenSum-oddSum)
		setTurned(b, d, i, evenGap, oddGap)
	}
}

func transform5(a, b, c, d, e lineOf) {
	// These are of one fifth of a turn, and of two.
	const cos1, sin1, cos2, sin2 = 0.30901699437494745, 0.9510565162951535, -0.8090169943749475, 0.5877852522924731
	for i := range Lanes {
		x, sum1, gap1, sum2, gap2 := a.at(i), b.at(i)+e.at(i), b.at(i)-e.at(i), c.at(i)+d.at(i), c.at(i)-d.at(i)
		a.set(i, x+sum1+sum2)
		setTurned(b, e, i, x+scaled(cos1, sum1)+scaled(cos2, sum2), scaled(sin1, gap1)+scaled(sin2, gap2))
		setTurned(c, d, i, x+scaled(cos2, sum1)+scaled(cos1, sum2), scaled(sin2, gap1)-scaled(sin1, gap2))
	}
}

// MultiplyLines multiplies each number of some lines by its gain or, Backward, by the conjugate.
func MultiplyLines(lines, gains []float32, d Direction) {
	if active != Generic {
		multiplyLinesAsm(int(d), &lines[0], first(gains, len(lines)), len(lines)/Line)
		return
	}
	for at := 0; at < len(lines); at += Line {
		z, g := partsOf(lines[at:], d), partsOf(gains[at:], Forward)
		for i := range Lanes {
			z.re[i], z.im[i] = z.re[i]*g.re[i]-z.im[i]*g.im[i], z.re[i]*g.im[i]+z.im[i]*g.re[i]
		}
	}
}

// Mirrors lists the lines that hold a transform at the frequencies k and −k, for each k from zero up.
type Mirrors struct {
	starts []int32
	reach  int
}

// Add appends the next k.
func (m *Mirrors) Add(plus, minus int) {
	m.starts, m.reach = append(m.starts, int32(plus*Line), int32(minus*Line)), max(m.reach, plus*Line, minus*Line)
}

// Separate finds twice the transforms of real signals a and b from that of a + ib, which is in lines. Each k has two lines
// of halves: the real parts for a and for b, and then the imaginary ones. Backward sets lines from halves, with no factor of two.
func (m *Mirrors) Separate(lines, halves []float32, d Direction) {
	n := len(m.starts) / 2
	if active != Generic {
		separateAsm(int(d), first(lines, m.reach+Line), first(halves, 2*n*Line), &m.starts[0], n)
		return
	}
	for k := range n {
		z, w := partsOf(lines[m.starts[2*k]:], Forward), partsOf(lines[m.starts[2*k+1]:], Forward)
		re, im := partsOf(halves[2*k*Line:], Forward), partsOf(halves[(2*k+1)*Line:], Forward)
		a, b := lineOf{re.re, im.re}, lineOf{re.im, im.im}
		for i := range Lanes {
			if d == Forward {
				a.set(i, complex(z.re[i]+w.re[i], z.im[i]-w.im[i]))
				b.set(i, complex(z.im[i]+w.im[i], w.re[i]-z.re[i]))
			} else {
				z.set(i, complex(a.re[i]-b.im[i], b.re[i]+a.im[i]))
				w.set(i, complex(a.re[i]+b.im[i], b.re[i]-a.im[i]))
			}
		}
	}
}

// CopyLines copies the first Line values of some rows.
func CopyLines(dst, src Patch, rows int) {
	if size := (extent{rows, Line}); active != Generic {
		copyLinesAsm(dst.view(size), src.view(size), rows)
		return
	}
	for i := range rows {
		copy(dst.Row(i, Line), src.Row(i, Line))
	}
}
