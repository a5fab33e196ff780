package imageio

import (
	"cmp"
	"slices"

	"example.com/carom/imageio/internal/storage"
)

// An array is samples that lie at even steps in a file, with no compression.
type array struct {
	source
	sample storage.Sample
	// offset is that of the first sample, in bytes.
	offset int64
	// plane, row, col and channel are the steps, in samples.
	plane, row, col, channel int64
}

// read goes through the file once, forwards, whatever the order of the axes.
func (a array) read(b Box, channels int, value func(bits uint64) float64) (*Image, error) {
	type loop struct {
		count          int
		step           int64 // in bytes of the file
		pixel, channel int   // steps in the image
	}
	size := int64(a.sample.Size)
	loops := []loop{
		{b.Planes, a.plane * size, b.Rows * b.Cols, 0}, {b.Rows, a.row * size, b.Cols, 0},
		{b.Cols, a.col * size, 1, 0}, {channels, a.channel * size, 0, 1},
	}
	start := a.offset + (int64(b.Row)*a.row+int64(b.Col)*a.col)*size
	file := cursor{source: a.source, end: start + size}
	for _, l := range loops {
		file.end += int64(l.count-1) * l.step
	}
	loops = slices.DeleteFunc(loops, func(l loop) bool { return l.count == 1 })
	slices.SortFunc(loops, func(a, b loop) int { return cmp.Compare(b.step, a.step) })
	m := newImage(b.shape(channels), a.sample.Depth())
	var visit func(loops []loop, offset int64, pixel, channel int)
	visit = func(loops []loop, offset int64, pixel, channel int) {
		if len(loops) == 0 {
			m.values(channel)[pixel] = value(a.sample.Bits(file.at(offset, size)))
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
	source
	start, end int64
	buffer     []byte
	err        error
}

func (c *cursor) at(offset, n int64) []byte {
	const bufferSize = 1 << 14
	if offset < c.start || offset+n > c.start+int64(len(c.buffer)) {
		length := int(min(bufferSize, c.end-offset))
		c.start, c.buffer = offset, slices.Grow(c.buffer[:0], length)[:length]
		if got, err := c.ReadAt(c.buffer, offset); got < length {
			c.err = cmp.Or(c.err, err)
		}
	}
	return c.buffer[offset-c.start:]
}
