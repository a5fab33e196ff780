package imageio

import (
	"bufio"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math"
)

// pngRows is the layout of a PNG whose rows can be unpacked one after another. Package image/png gives only whole pictures.
type pngRows struct {
	cols, depth int
	// samples counts those of a pixel. An even count ends in the opacity.
	samples int
}

// pngRows reports false for a palette, a transparent colour, interlacing, or samples of less than a byte. The header has been checked.
func (s source) pngRows() (_ pngRows, ok bool) {
	offset, _, _ := s.pngChunk("IHDR")
	head, err := s.Bytes(offset, 13)
	if _, _, keyed := s.pngChunk("tRNS"); err != nil || keyed {
		return pngRows{}, false
	}
	depth, colourType, interlaced := head[8], head[9], head[12] != 0
	r := pngRows{int(binary.BigEndian.Uint32(head)), int(depth), map[byte]int{0: 1, 2: 3, 4: 2, 6: 4}[colourType]}
	return r, r.samples > 0 && depth >= 8 && !interlaced
}

// read unpacks the file as far as the last row of a box, and keeps only that.
func (r pngRows) read(s source, b Box, channels int) (*Image, error) {
	const signatureBytes = 8
	stream, err := zlib.NewReader(bufio.NewReader(&pngData{file: s, next: signatureBytes}))
	if err != nil {
		return nil, err
	}
	m, pixel := newImage(b.shape(channels), r.depth), r.samples*r.depth/8
	// A row is unpacked only as far as the box, since no filter looks to the right.
	stored, end := make([]byte, 1+r.cols*pixel), (b.Col+b.Cols)*pixel
	row, above := make([]byte, pixel+end), make([]byte, pixel+end)
	for i := range b.Row + b.Rows {
		if _, err := io.ReadFull(stream, stored); err != nil {
			return nil, err
		}
		row, above = above, row
		copy(row[pixel:], stored[1:])
		if err := unfilter(stored[0], row, above, pixel); err != nil {
			return nil, err
		}
		for c := 0; i >= b.Row && c < channels; c++ {
			r.take(m.Channels[c].RawRowView(i-b.Row), row[(1+b.Col)*pixel:], c)
		}
	}
	return m, nil
}

// take converts one colour of some pixels.
func (r pngRows) take(values []float64, pixels []byte, colour int) {
	sample := func(k int) float64 {
		if r.depth == 16 {
			return float64(binary.BigEndian.Uint16(pixels[2*k:]))
		}
		return float64(pixels[k])
	}
	if r.samples < 3 {
		colour = 0
	}
	for j := range values {
		if values[j] = sample(j*r.samples + colour); r.samples%2 == 0 && sample((j+1)*r.samples-1) == 0 {
			values[j] = math.NaN()
		}
	}
}

// unfilter adds to each byte its prediction from the left and from above. Both rows begin with one pixel of zeros.
func unfilter(filter byte, row, above []byte, pixel int) error {
	const none, up, average, paeth = 0, 2, 3, 4 // and 1 predicts from the left
	distance := func(x int) int { return max(x, -x) }
	if filter > paeth {
		return errors.New("a row has an unknown filter")
	}
	for k := pixel; filter != none && k < len(row); k++ {
		left, top, corner := int(row[k-pixel]), int(above[k]), int(above[k-pixel])
		guess := left
		switch filter {
		case up:
			guess = top
		case average:
			guess = (left + top) / 2
		case paeth:
			least := distance(top - corner)
			if d := distance(left - corner); d < least {
				guess, least = top, d
			}
			if distance(left+top-2*corner) < least {
				guess = corner
			}
		}
		row[k] += byte(guess)
	}
	return nil
}

// pngData reads the contents of the IDAT chunks as one stream. It checks the sum of each that it reads to its end.
type pngData struct {
	file source
	// at is the next byte of this chunk's content, which ends at end. next is where the following chunk begins.
	at, end, next int64
	sum           uint32
}

func (d *pngData) Read(p []byte) (int, error) {
	const headBytes, sumBytes = 8, 4
	for d.at == d.end {
		head, err := d.file.Bytes(d.next, headBytes)
		if err != nil {
			return 0, err
		}
		start, length := d.next+headBytes, int64(binary.BigEndian.Uint32(head))
		if d.next = start + length + sumBytes; string(head[4:]) == "IDAT" {
			d.at, d.end, d.sum = start, start+length, crc32.ChecksumIEEE(head[4:])
		}
	}
	n, err := d.file.ReadAt(p[:min(int64(len(p)), d.end-d.at)], d.at)
	if d.at, d.sum = d.at+int64(n), crc32.Update(d.sum, crc32.IEEETable, p[:n]); err != nil || d.at < d.end {
		return n, err
	}
	stored, err := d.file.Bytes(d.end, sumBytes)
	if err == nil && binary.BigEndian.Uint32(stored) != d.sum {
		return 0, errors.New("a checksum is wrong")
	}
	return n, err
}
