package codec

import (
	"io"

	"github.com/klauspost/compress/flate"
)

// Packed data is one Deflate stream of Huffman codes alone, since noise holds no repeats to find. Each block of
// an array is transposed first, so that like bytes share a code: the exponents of floats, or one bin of many histograms.
const (
	// packedBlock is part of the format.
	packedBlock = 1 << 18
	// bestRatio holds because a code takes at least a bit.
	bestRatio = 8
	// leastColumn is the length from which a column pays for a table of codes.
	leastColumn = 512
)

// newPacker returns a codec that writes packed data, which is whole once its packer is closed.
func newPacker(w io.Writer) *Codec {
	packer, _ := flate.NewWriter(w, flate.HuffmanOnly) // the level is valid
	return &Codec{w: packer, packer: packer, buffer: make([]byte, packedBlock), column: make([]byte, packedBlock)}
}

// newUnpacker returns a codec that reads size bytes of packed data.
func newUnpacker(r io.Reader, size int64) *Codec {
	return &Codec{r: flate.NewReader(r), left: bestRatio * size, buffer: make([]byte, packedBlock), column: make([]byte, packedBlock)}
}

// write writes a block of items of some size.
func (c *Codec) write(block []byte, size int) (err error) {
	items := len(block) / size
	if c.column == nil || items < leastColumn {
		_, err = c.w.Write(block)
		return err
	}
	column := c.column[:items]
	for k := 0; k < size && err == nil; k++ {
		for i := range column {
			column[i] = block[i*size+k]
		}
		if _, err = c.packer.Write(column); err == nil {
			err = c.packer.Flush() // the next column gets a code of its own
		}
	}
	return err
}

// read is the reverse of write.
func (c *Codec) read(block []byte, size int) (err error) {
	items := len(block) / size
	if c.column == nil || items < leastColumn {
		_, err = io.ReadFull(c.r, block)
		return err
	}
	column := c.column[:items]
	for k := 0; k < size && err == nil; k++ {
		_, err = io.ReadFull(c.r, column)
		for i, b := range column {
			block[i*size+k] = b
		}
	}
	return err
}
