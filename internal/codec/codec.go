// Package codec saves and restores numbers. One method of a type lists its fields
// for both directions, so the two cannot drift apart.
package codec

import (
	"encoding/binary"
	"errors"
	"hash/crc64"
	"io"
	"math"

	"github.com/klauspost/compress/flate"
)

// ErrMalformed is the error for data that the same code cannot have written.
var ErrMalformed = errors.New("its content is malformed")

// A Codec either writes or reads the values that it is shown. After the first
// error it does nothing. All numbers are little-endian.
type Codec struct {
	w      io.Writer
	r      io.Reader
	left   int64 // bytes to read, at most
	err    error
	buffer []byte
	// version is that of the file being read, or zero for the newest.
	version uint32
	// column is nil unless the data is packed.
	column []byte
	packer *flate.Writer
}

const bufferSize = 1 << 16

// NewWriter returns a codec that writes.
func NewWriter(w io.Writer) *Codec { return &Codec{w: w, buffer: make([]byte, bufferSize)} }

// NewReader returns a codec that reads up to size bytes.
func NewReader(r io.Reader, size int64) *Codec {
	return &Codec{r: r, left: size, buffer: make([]byte, bufferSize)}
}

// Reading reports whether values are being restored, and all is well so far.
func (c *Codec) Reading() bool { return c.r != nil && c.err == nil }

// Since reports whether the data has the fields that a version of its format added.
func (c *Codec) Since(version uint32) bool { return c.version == 0 || c.version >= version }

// Err returns the first error.
func (c *Codec) Err() error { return c.err }

// Require fails with err unless ok.
func (c *Codec) Require(ok bool, err error) {
	if !ok && c.err == nil {
		c.err = err
	}
}

// transfer moves n items of some size, a buffer at a time.
func (c *Codec) transfer(n, size int, encode, decode func(b []byte, first int)) {
	for first := 0; first < n && c.err == nil; first += len(c.buffer) / size {
		b := c.buffer[:min(len(c.buffer)/size, n-first)*size]
		if c.w != nil {
			encode(b, first)
			c.err = c.write(b, size)
			continue
		}
		c.left -= int64(len(b))
		c.Require(c.left >= 0, ErrMalformed)
		if c.err == nil {
			if c.err = c.read(b, size); c.err == nil {
				decode(b, first)
			}
		}
	}
}

// Floats transfers a slice whose length both sides know.
func (c *Codec) Floats(s []float64) {
	c.transfer(len(s), 8, func(b []byte, first int) {
		for i, x := range s[first:][:len(b)/8] {
			binary.LittleEndian.PutUint64(b[8*i:], math.Float64bits(x))
		}
	}, func(b []byte, first int) {
		for i := range len(b) / 8 {
			s[first+i] = math.Float64frombits(binary.LittleEndian.Uint64(b[8*i:]))
		}
	})
}

// Singles is Floats for float32.
func (c *Codec) Singles(s []float32) {
	c.transfer(len(s), 4, func(b []byte, first int) {
		for i, x := range s[first:][:len(b)/4] {
			binary.LittleEndian.PutUint32(b[4*i:], math.Float32bits(x))
		}
	}, func(b []byte, first int) {
		for i := range len(b) / 4 {
			s[first+i] = math.Float32frombits(binary.LittleEndian.Uint32(b[4*i:]))
		}
	})
}

// Counts is Floats for uint32.
func (c *Codec) Counts(s []uint32) {
	c.transfer(len(s), 4, func(b []byte, first int) {
		for i, x := range s[first:][:len(b)/4] {
			binary.LittleEndian.PutUint32(b[4*i:], x)
		}
	}, func(b []byte, first int) {
		for i := range len(b) / 4 {
			s[first+i] = binary.LittleEndian.Uint32(b[4*i:])
		}
	})
}

// Rows is Floats for a table of bytes, whose rows have some width.
func (c *Codec) Rows(s []byte, width int) {
	c.transfer(len(s)/width, width, func(b []byte, first int) {
		copy(b, s[first*width:])
	}, func(b []byte, first int) {
		copy(s[first*width:], b)
	})
}

// Word transfers 64 bits.
func (c *Codec) Word(x *uint64) {
	c.transfer(1, 8, func(b []byte, _ int) {
		binary.LittleEndian.PutUint64(b, *x)
	}, func(b []byte, _ int) {
		*x = binary.LittleEndian.Uint64(b)
	})
}

// Float transfers numbers.
func (c *Codec) Float(numbers ...*float64) {
	for _, x := range numbers {
		bits := math.Float64bits(*x)
		c.Word(&bits)
		*x = math.Float64frombits(bits)
	}
}

// Bool transfers flags.
func (c *Codec) Bool(flags ...*bool) {
	for _, flag := range flags {
		var word uint64
		if *flag {
			word = 1
		}
		c.Word(&word)
		*flag = word != 0
	}
}

// Natural transfers integers that are not negative.
func Natural[T ~int | ~int64](c *Codec, integers ...*T) {
	for _, n := range integers {
		word := uint64(*n)
		c.Word(&word)
		c.Require(T(word) >= 0 && uint64(T(word)) == word, ErrMalformed)
		if c.err == nil {
			*n = T(word)
		}
	}
}

// Length transfers the number of some items, each of which is at least size bytes
// long. It returns no more than the data can hold, so that it is safe to allocate.
func (c *Codec) Length(n, size int) int {
	Natural(c, &n)
	c.Require(c.r == nil || int64(n) <= c.left/int64(max(1, size)), ErrMalformed)
	if c.err != nil {
		return 0
	}
	return n
}

// Slice transfers a slice and its length.
func (c *Codec) Slice(s *[]float64) {
	if n := c.Length(len(*s), 8); c.Reading() {
		*s = make([]float64, n)
	}
	c.Floats(*s)
}

// Fingerprint returns a checksum of whatever describe writes.
func Fingerprint(describe func(*Codec)) uint64 {
	sum := crc64.New(crc64.MakeTable(crc64.ECMA))
	describe(NewWriter(sum))
	return sum.Sum64()
}

// ErrMismatch is the error of Match.
var ErrMismatch = errors.New("it was made for another model, or by a sampler with other settings")

// Match writes numbers, or checks that it reads the same ones.
func (c *Codec) Match(numbers ...float64) {
	for _, want := range numbers {
		got := want
		c.Float(&got)
		c.Require(got == want, ErrMismatch)
	}
}
