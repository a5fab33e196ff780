package fits

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/bits"
	"sync"

	"github.com/klauspost/compress/gzip"
)

// errTile is returned for a compressed tile that does not hold its pixels.
var errTile = errors.New("one of its compressed tiles is damaged: copy or pack it again")

// A code decodes a tile into the bits of its pixels. Integers narrower than a word are extended by their sign, but for single bytes.
type code func(words []uint64, packed []byte) error

func extend(word uint64, size int) uint64 {
	if unused := 64 - 8*size; size > 1 {
		return uint64(int64(word<<unused) >> unused)
	}
	return word & 0xff
}

// plainCode is no compression. The pixels' size follows from the length.
func plainCode(words []uint64, data []byte) error { return gather(words, data, false) }

// gather reads big-endian numbers. If they are shuffled, the first bytes of all come before their second ones.
func gather(words []uint64, data []byte, shuffled bool) error {
	size := len(data) / len(words)
	if size*len(words) != len(data) || size > 8 || bits.OnesCount(uint(size)) != 1 {
		return errTile
	}
	between, within := size, 1
	if shuffled {
		between, within = 1, len(words)
	}
	for k := range words {
		var word uint64
		for b := range size {
			word = word<<8 | uint64(data[k*between+b*within])
		}
		words[k] = extend(word, size)
	}
	return nil
}

// gzipCode returns GZIP_1, or GZIP_2 if the bytes are shuffled.
func gzipCode(shuffled bool) code {
	stream, data := new(gzip.Reader), new(bytes.Buffer) // which serve all the tiles
	return func(words []uint64, packed []byte) error {
		if data.Reset(); stream.Reset(bytes.NewReader(packed)) != nil {
			return errTile
		}
		stream.Multistream(false)
		if _, err := data.ReadFrom(io.LimitReader(stream, 8*int64(len(words))+1)); err != nil {
			return errTile
		}
		return gather(words, data.Bytes(), shuffled)
	}
}

// riceCode returns RICE_1 for integers of 1, 2 or 4 bytes. It codes each pixel's difference from the last.
// A block of them shares the number of low bits that are written out, and the high ones are in unary.
func riceCode(blockSize, size int) (_ code, ok bool) {
	kind, ok := map[int]struct{ splitBits, uncoded int }{1: {3, 6}, 2: {4, 14}, 4: {5, 25}}[size]
	return func(words []uint64, packed []byte) error {
		r := bitReader{data: packed}
		last, split := r.take(8*size), 0
		for k := range words {
			if k%blockSize == 0 {
				split = int(r.take(kind.splitBits)) - 1
			}
			var zigzag uint64
			switch {
			case r.short || split > kind.uncoded:
				return errTile
			case split == kind.uncoded:
				zigzag = r.take(8 * size)
			case split >= 0: // otherwise the block is level
				high := r.unary()
				zigzag = high<<split | r.take(split)
			}
			last += zigzag>>1 ^ -(zigzag & 1)
			words[k] = extend(last, size)
		}
		if r.short {
			return errTile
		}
		return nil
	}, ok && blockSize > 0
}

// A bitReader takes the highest bits of each byte first.
type bitReader struct {
	data  []byte
	held  uint64 // in its lowest count bits
	count int
	short bool
}

func (r *bitReader) take(n int) uint64 {
	for ; r.count < n; r.count += 8 {
		if len(r.data) == 0 {
			r.short = true
			return 0
		}
		r.held, r.data = r.held<<8|uint64(r.data[0]), r.data[1:]
	}
	r.count -= n
	return r.held >> r.count & (1<<n - 1)
}

// unary counts the zeros before the next one.
func (r *bitReader) unary() (zeros uint64) {
	for r.take(1) == 0 && !r.short {
		zeros++
	}
	return zeros
}

// plioCode is PLIO_1, IRAF's list of runs for masks. An instruction of 16 bits has an operation and a number of 12.
func plioCode(words []uint64, packed []byte) error {
	const (
		zeros = iota
		setValue
		raise
		lower
		repeat
		zerosThenValue
		raiseAndWrite
		lowerAndWrite
	)
	short := func(k int) int { return int(int16(binary.BigEndian.Uint16(packed[2*k:]))) }
	if len(packed) < 2*5 {
		return errTile
	}
	first, end := short(1), short(3)+short(4)<<15
	if short(2) > 0 { // the older header
		first, end = 3, short(2)
	}
	if first < 0 || end > len(packed)/2 {
		return errTile
	}
	clear(words)
	value := 1
	write := func(n, x int) {
		for k := range words[:min(n, len(words))] {
			words[k] = uint64(x)
		}
		words = words[min(n, len(words)):]
	}
	for k := first; k < end; k++ {
		switch operation, n := short(k)>>12, short(k)&0xfff; {
		case operation == zeros:
			write(n, 0)
		case operation == setValue && k+1 < end:
			k++
			value = short(k)<<12 + n
		case operation == raise:
			value += n
		case operation == lower:
			value -= n
		case operation == repeat:
			write(n, value)
		case operation == zerosThenValue && n > 0:
			write(n-1, 0)
			write(1, value)
		case operation == raiseAndWrite:
			value += n
			write(1, value)
		case operation == lowerAndWrite:
			value -= n
			write(1, value)
		default:
			return errTile
		}
	}
	return nil
}

// dithers are the standard's table of uniform numbers, from Park and Miller's generator.
var dithers = sync.OnceValue(func() []float32 {
	table, seed := make([]float32, 10000), int64(1)
	for k := range table {
		seed = seed * 16807 % math.MaxInt32
		table[k] = float32(float64(seed) / math.MaxInt32)
	}
	return table
})

// ditherOf returns the numbers that were added to a tile's pixels, one after another, before they were rounded.
// Tiles count from 0, and the seed is ZDITHER0.
func ditherOf(tile, seed int) (next func() float64) {
	table := dithers()
	start, at := (tile+seed%len(table)+len(table)-2)%len(table), len(table)
	return func() float64 {
		if at == len(table) {
			start = (start + 1) % len(table)
			at = int(500 * float64(table[start]))
		}
		at++
		return float64(table[at-1])
	}
}
