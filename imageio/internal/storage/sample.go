package storage

import (
	"encoding/binary"
	"math"
)

// A Sample is the way that a number is stored.
type Sample struct {
	Kind  Kind
	Size  int // in bytes
	Order binary.ByteOrder
}

// A Kind is a sort of number.
type Kind uint8

// The kinds of sample.
const (
	Unsigned Kind = iota
	Signed
	Float
)

// Valid reports whether such samples can be read.
func (t Sample) Valid() bool {
	return t.Size == 2 || t.Size == 4 || t.Size == 8 || t.Size == 1 && t.Kind != Float
}

// Depth returns 8 or 16 for unsigned integers of so many bits, and otherwise 0.
func (t Sample) Depth() int {
	if t.Kind == Unsigned && t.Size <= 2 {
		return 8 * t.Size
	}
	return 0
}

// Bits returns the sample that b begins with.
func (t Sample) Bits(b []byte) uint64 {
	switch t.Size {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(t.Order.Uint16(b))
	case 4:
		return uint64(t.Order.Uint32(b))
	}
	return t.Order.Uint64(b)
}

// Value returns the number that a sample stands for.
func (t Sample) Value(bits uint64) float64 {
	switch unused := 64 - 8*t.Size; {
	case t.Kind == Unsigned:
		return float64(bits)
	case t.Kind == Signed:
		return float64(int64(bits<<unused) >> unused)
	case t.Size == 2:
		return half(uint16(bits))
	case t.Size == 4:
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
