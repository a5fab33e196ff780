package vec

import "math"

// A graph's tapes work in float64, since a user's numbers may have any size.

// doubleLanes is the most float64s in a vector.
const doubleLanes = Lanes / 2

// AddScaled64 adds a multiple of x to dst, for the length of dst.
func AddScaled64(dst []float64, by float64, x []float64) {
	x = x[:len(dst)]
	n := vectorPart(len(dst), doubleLanes)
	if n > 0 {
		addScaled64Asm(&dst[0], &x[0], n, by)
	}
	for i := n; i < len(dst); i++ {
		dst[i] += by * x[i]
	}
}

// Dot64 returns the inner product, for the length of x.
func Dot64(x, y []float64) (sum float64) {
	y = y[:len(x)]
	n := vectorPart(len(x), doubleLanes)
	if n > 0 {
		var s [doubleLanes]float64
		dot64Asm(&s[0], &x[0], &y[0], n)
		sum = (s[0] + s[1]) + (s[2] + s[3]) + ((s[4] + s[5]) + (s[6] + s[7]))
	}
	for i := n; i < len(x); i++ {
		sum += x[i] * y[i]
	}
	return sum
}

var expConstants = func() []float64 {
	constants := []float64{
		-800, 800, // beyond which nothing changes
		0x1.8p52 + 1023, 1 / (2 * math.Ln2), // adding the first leaves a whole number, with an exponent's bias, in the last bits
		-2 * 6.93147180369123816490e-01, -2 * 1.90821492927058770002e-10, // −2·log 2, in two parts
	}
	for n := 16.0; n >= 0; n-- {
		constants = append(constants, 1/math.Gamma(n+1))
	}
	return constants
}()

// Exp64 sets dst, which is not x, to the exponentials of x, for the length of dst.
func Exp64(dst, x []float64) {
	x = x[:len(dst)]
	n := vectorPart(len(dst), doubleLanes)
	if n > 0 {
		exp64Asm(&dst[0], &x[0], &expConstants[0], n)
		if last := len(dst) - doubleLanes; last+doubleLanes > n {
			exp64Asm(&dst[last], &x[last], &expConstants[0], doubleLanes)
		}
		return
	}
	for i, power := range x {
		dst[i] = math.Exp(power)
	}
}
