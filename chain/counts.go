package chain

import (
	"example.com/carom/internal/codec"
	"example.com/carom/internal/parallel"
)

// counts holds the bins of all the histograms, as digits of one byte. A chunk of variables gets
// a further digit only when one of its bins needs it: the second after some thousands of draws.
type counts struct {
	bins   int
	chunks []digits
}

// digits has a slice for each place, from the lowest. Each runs by variable and then by bin.
type digits [][]byte

const mostDigits = 4

func newCounts(variables, bins int) counts {
	c, lowest := counts{bins, make([]digits, parallel.Chunks(variables))}, make([]byte, variables*bins)
	for k := range c.chunks {
		c.chunks[k] = digits{lowest[k*parallel.Chunk*bins : min(variables, (k+1)*parallel.Chunk)*bins]}
	}
	return c
}

func (d *digits) place(k int) []byte {
	for len(*d) <= k {
		*d = append(*d, make([]byte, len((*d)[0])))
	}
	return (*d)[k]
}

// increment adds one to a bin of each variable, given by its number.
func (d *digits) increment(numbers []float32, bins int) {
	lowest := (*d)[0]
	for i, number := range numbers {
		at := i*bins + int(min(uint(bins-1), uint(int(number)))) // beyond float32's range it may be NaN
		if lowest[at]++; lowest[at] == 0 {
			d.carry(at)
		}
	}
}

// carry follows when the lowest digit of a bin has come round to zero.
func (d *digits) carry(at int) {
	for k := 1; k < mostDigits; k++ {
		digit := &d.place(k)[at]
		if *digit++; *digit != 0 {
			return
		}
	}
}

func (c *counts) locate(i int) (_ *digits, at int) {
	return &c.chunks[i/parallel.Chunk], i % parallel.Chunk * c.bins
}

// load returns a variable's counts, in room.
func (c *counts) load(room []uint32, i int) []uint32 {
	d, at := c.locate(i)
	room = room[:c.bins]
	clear(room)
	for k, place := range *d {
		for bin, digit := range place[at:][:len(room)] {
			room[bin] |= uint32(digit) << (8 * k & 31)
		}
	}
	return room
}

func (c *counts) store(i int, values []uint32) {
	d, at := c.locate(i)
	var all uint32
	for _, n := range values {
		all |= n
	}
	for k := 0; k < len(*d) || all>>(8*k) != 0; k++ {
		place := d.place(k)[at:][:len(values)]
		for bin, n := range values {
			place[bin] = byte(n >> (8 * k & 31))
		}
	}
}

func (c *counts) sync(coder *codec.Codec) {
	for chunk := range c.chunks {
		d := &c.chunks[chunk]
		places := coder.Length(len(*d), len((*d)[0]))
		coder.Require(places > 0 && places <= mostDigits, codec.ErrMalformed)
		for k := 0; k < places && coder.Err() == nil; k++ {
			coder.Rows(d.place(k), c.bins)
		}
	}
}
