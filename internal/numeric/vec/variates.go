package vec

import (
	"math"
	"math/bits"
)

// A Generator is Lanes copies of Blackman and Vigna's xoshiro128++, side by side.
type Generator [4][Lanes]uint32

const belowOne = 1 - 0x1p-24

// whole panics unless s is a positive number of whole vectors.
func whole(s []float32) *float32 {
	if len(s)%Lanes != 0 {
		panic("vec: length is not a multiple of Lanes")
	}
	return &s[0]
}

// Uniforms fills dst, a multiple of Lanes long, with uniform variates strictly
// between 0 and 1. Small ones are spaced 2⁻³⁰ apart. All paths give the same.
func Uniforms(dst []float32, g *Generator) {
	if active == Generic {
		uniformsGo(dst, g)
		return
	}
	uniformsAsm(whole(dst), len(dst), g)
}

func uniformsGo(dst []float32, g *Generator) {
	for k := range Lanes {
		a, b, c, d := g[0][k], g[1][k], g[2][k], g[3][k]
		for i := k; i < len(dst); i += Lanes {
			word := bits.RotateLeft32(a+d, 7) + a
			dst[i] = min(float32(int32(word>>1|1))*0x1p-31, belowOne)
			c, d = c^a, d^b
			a, b, c, d = a^d, b^c, c^b<<9, bits.RotateLeft32(d, 11)
		}
		g[0][k], g[1][k], g[2][k], g[3][k] = a, b, c, d
	}
}

// NegLog replaces each positive value of s, a multiple of Lanes long, with
// minus its logarithm: it turns uniform variates into exponential ones.
func NegLog(s []float32) {
	if active == Generic {
		negLogGo(s)
		return
	}
	negLogAsm(whole(s), len(s))
}

func negLogGo(s []float32) {
	for i, u := range s {
		s[i] = float32(-math.Log(float64(u)))
	}
}

// BoxMuller turns exponential and uniform variates, in slices of one length that
// is a multiple of Lanes, into independent standard normal ones, in place.
func BoxMuller(exponential, uniform []float32) {
	if active == Generic {
		boxMullerGo(exponential, uniform)
		return
	}
	boxMullerAsm(whole(exponential), first(uniform, len(exponential)), len(exponential))
}

func boxMullerGo(exponential, uniform []float32) {
	for i, e := range exponential {
		radius := math.Sqrt(2 * float64(e))
		sin, cos := math.Sincos(2 * math.Pi * (float64(uniform[i]) - 0.5))
		exponential[i], uniform[i] = float32(radius*cos), float32(radius*sin)
	}
}
