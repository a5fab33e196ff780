package imageio

import (
	"encoding/binary"
	"math"
)

// A sampleType is the way that a number is stored.
type sampleType struct {
	kind  sampleKind
	size  int // in bytes
	order binary.ByteOrder
}

type sampleKind uint8

const (
	unsigned sampleKind = iota
	signed
	float
)

func (t sampleType) valid() bool {
	return t.size == 2 || t.size == 4 || t.size == 8 || t.size == 1 && t.kind != float
}

// depth returns the Depth of an image of such samples.
func (t sampleType) depth() int {
	if t.kind == unsigned && t.size <= 2 {
		return 8 * t.size
	}
	return 0
}

func (t sampleType) bits(b []byte) uint64 {
	switch t.size {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(t.order.Uint16(b))
	case 4:
		return uint64(t.order.Uint32(b))
	}
	return t.order.Uint64(b)
}

func (t sampleType) value(bits uint64) float64 {
	switch unused := 64 - 8*t.size; {
	case t.kind == unsigned:
		return float64(bits)
	case t.kind == signed:
		return float64(int64(bits<<unused) >> unused)
	case t.size == 2:
		return half(uint16(bits))
	case t.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// half decodes an IEEE 754 binary16.
func half(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}
