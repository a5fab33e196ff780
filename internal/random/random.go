// Package random supplies variates in vectorised batches.
//
// Streams are named by keys, not carried along: whoever knows the seed, the
// epoch and the tile can start the tile's stream. That makes results
// independent of the workers, and leaves no generator to checkpoint.
package random

import (
	"math/bits"

	"example.com/carom/internal/numeric/vec"
)

// A Key names a stream, or a family of them. It is itself 64 random bits.
type Key uint64

// Child returns the key of the family's i-th member, by SplitMix64.
func (k Key) Child(i int) Key {
	z := uint64(k) + (uint64(i)+1)*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return Key(z ^ z>>31)
}

// IntN reads the key as a uniform integer below n.
func (k Key) IntN(n int) int {
	high, _ := bits.Mul64(uint64(k), uint64(n))
	return int(high)
}

// Float64 reads the key as a uniform number strictly between 0 and 1.
func (k Key) Float64() float64 { return (float64(k>>12) + 0.5) * 0x1p-52 }

const batch = 128

// A Stream hands out variates of float32 resolution. It needs a Reset before use.
type Stream struct {
	generator                      vec.Generator
	uniforms, exponentials, spare  [batch]float32
	uniformsLeft, exponentialsLeft int
}

// Reset starts the stream that key names.
func (s *Stream) Reset(key Key) {
	for lane := range vec.Lanes {
		a, b := key.Child(2*lane), key.Child(2*lane+1)
		s.generator[0][lane], s.generator[1][lane] = uint32(a), uint32(a>>32)
		s.generator[2][lane], s.generator[3][lane] = uint32(b), uint32(b>>32)
	}
	s.uniformsLeft, s.exponentialsLeft = 0, 0
}

// Uniform returns a uniform variate strictly between 0 and 1.
func (s *Stream) Uniform() float64 {
	if s.uniformsLeft == 0 {
		s.refillUniforms()
	}
	s.uniformsLeft--
	return float64(s.uniforms[s.uniformsLeft])
}

func (s *Stream) refillUniforms() {
	s.Uniforms(s.uniforms[:])
	s.uniformsLeft = batch
}

// Uniforms fills dst, a multiple of vec.Lanes long, with such variates.
func (s *Stream) Uniforms(dst []float32) { vec.Uniforms(dst, &s.generator) }

// Exponential returns a positive exponential variate of mean 1.
func (s *Stream) Exponential() float64 {
	if s.exponentialsLeft == 0 {
		s.refillExponentials()
	}
	s.exponentialsLeft--
	return float64(s.exponentials[s.exponentialsLeft])
}

func (s *Stream) refillExponentials() {
	s.Exponentials(s.exponentials[:])
	s.exponentialsLeft = batch
}

// Exponentials fills dst, a multiple of vec.Lanes long, with such variates.
func (s *Stream) Exponentials(dst []float32) {
	s.Uniforms(dst)
	vec.NegLog(dst)
}

// Normals fills dst with standard normal variates.
func (s *Stream) Normals(dst []float32) {
	const pair = 2 * vec.Lanes
	whole := len(dst) / pair * pair
	if whole > 0 {
		s.normalPairs(dst[:whole])
	}
	if whole < len(dst) {
		s.normalPairs(s.spare[:pair])
		copy(dst[whole:], s.spare[:])
	}
}

func (s *Stream) normalPairs(dst []float32) {
	half := len(dst) / 2
	s.Uniforms(dst)
	vec.NegLog(dst[:half])
	vec.BoxMuller(dst[:half], dst[half:])
}
