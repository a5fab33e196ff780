package storage

import (
	"cmp"
	"slices"
)

// A Box is a part of a stack: its first plane, row and column, and how many of each.
type Box struct{ Plane, Row, Col, Planes, Rows, Cols int }

// Pixels counts those of all its planes.
func (b Box) Pixels() int { return b.Planes * b.Rows * b.Cols }

// An Array is samples that lie at even steps in a file, with no compression.
type Array struct {
	File   File
	Sample Sample
	// Offset is that of the first sample, in bytes.
	Offset int64
	// Plane, Row, Col and Channel are the steps, in samples.
	Plane, Row, Col, Channel int64
}

// Read returns a box that begins in the first plane. It goes through the file once, forwards, whatever the order of the axes.
func (a Array) Read(b Box, channels int, value func(bits uint64) float64) (Channels, error) {
	type loop struct {
		count          int
		step           int64 // in bytes of the file
		pixel, channel int   // steps in the image
	}
	const mostDenseStep = 32 // bytes, as of four colours
	size := int64(a.Sample.Size)
	loops := []loop{
		{b.Planes, a.Plane * size, b.Rows * b.Cols, 0}, {b.Rows, a.Row * size, b.Cols, 0},
		{b.Cols, a.Col * size, 1, 0}, {channels, a.Channel * size, 0, 1},
	}
	start := a.Offset + (int64(b.Row)*a.Row+int64(b.Col)*a.Col)*size
	file := cursor{File: a.File, end: start + size}
	for _, l := range loops {
		file.end += int64(l.count-1) * l.step
	}
	loops = slices.DeleteFunc(loops, func(l loop) bool { return l.count == 1 })
	slices.SortFunc(loops, func(a, b loop) int { return cmp.Compare(b.step, a.step) })
	// The innermost loop runs over one buffer, together with the colours if those lie within it.
	inner, colours := loop{count: 1}, loop{count: 1}
	if n := len(loops); n > 0 && loops[n-1].channel == 1 && loops[n-1].step <= mostDenseStep {
		colours, loops = loops[n-1], loops[:n-1]
	}
	if n := len(loops); n > 0 && loops[n-1].step <= mostDenseStep {
		inner, loops = loops[n-1], loops[:n-1]
	}
	m := NewChannels(channels, b.Pixels(), 0)
	var visit func(loops []loop, offset int64, pixel, channel int)
	visit = func(loops []loop, offset int64, pixel, channel int) {
		if len(loops) == 0 {
			line := file.at(offset, int64(inner.count-1)*inner.step+int64(colours.count-1)*colours.step+size)
			for c := range colours.count {
				for k := 0; k < inner.count && file.err == nil; k++ {
					m[channel+c+k*inner.channel][pixel+k*inner.pixel] = value(a.Sample.Bits(line[int64(k)*inner.step+int64(c)*colours.step:]))
				}
			}
			return
		}
		for k, l := 0, loops[0]; k < l.count && file.err == nil; k++ {
			visit(loops[1:], offset+int64(k)*l.step, pixel+k*l.pixel, channel+k*l.channel)
		}
	}
	visit(loops, start, 0, 0)
	return m, file.err
}

// A cursor buffers reads that move forwards, as far as an end. It keeps its first error.
type cursor struct {
	File
	start, end int64
	buffer     []byte
	err        error
}

func (c *cursor) at(offset, n int64) []byte {
	const bufferSize = 1 << 14
	if offset < c.start || offset+n > c.start+int64(len(c.buffer)) {
		length := int(min(max(bufferSize, n), c.end-offset))
		c.start, c.buffer = offset, slices.Grow(c.buffer[:0], length)[:length]
		if got, err := c.ReadAt(c.buffer, offset); got < length {
			c.err = cmp.Or(c.err, err)
		}
	}
	return c.buffer[offset-c.start:]
}
