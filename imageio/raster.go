package imageio

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
)

// A raster is the layout of a TIFF page's samples. They are stored in segments,
// which are strips or tiles, of all of a pixel's samples or of one.
type raster struct {
	tiffPage
	shape                    Shape
	kind                     sampleKind
	bits, samples            int
	photometric, compression int
	predictor                int

	tiled           bool
	rows, cols      int // of a segment
	down, across    int // segments in the image
	interleaved     int // samples of a pixel in a segment
	offsets, counts []int64
}

// Values of tagPredictor.
const (
	predictNothing = 1 + iota
	predictIntegers
	predictFloats
)

func newRaster(p tiffPage) (_ *raster, err error) {
	r := &raster{
		tiffPage: p, shape: Shape{Rows: p.value(tagLength, 0), Cols: p.value(tagWidth, 0)},
		bits: p.uniform(tagBitsPerSample, 1), samples: p.value(tagSamplesPerPixel, 1),
		photometric: p.value(tagPhotometric, blackIsZero), compression: p.value(tagCompression, compressionNone),
		predictor: p.value(tagPredictor, predictNothing), tiled: p.has(tagTileWidth),
	}
	if r.compression == compressionNone || r.compression == compressionPackBits {
		r.predictor = predictNothing // as libtiff has it
	}
	if err := cmp.Or(p.err, r.shape.checkSides(), r.checkSamples()); err != nil {
		return nil, err
	}
	if r.shape.Channels, err = r.channels(); err != nil {
		return nil, err
	}
	if err := r.findSegments(); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *raster) checkSamples() error {
	format, known := r.uniform(tagSampleFormat, 1), false
	r.kind, known = map[int]sampleKind{1: unsigned, 2: signed, 3: float, 4: unsigned}[format]
	whole := r.bits%8 == 0 && r.sampleType().valid()
	switch packed := r.kind == unsigned && r.bits >= 1 && r.bits <= 16 && r.predictor == predictNothing; {
	case !known || !whole && !packed:
		return fmt.Errorf("its samples, of %d bits in format %d, are not supported: save it as 16-bit integers or 32-bit floats",
			r.bits, format)
	case r.predictor < predictNothing || r.predictor > predictFloats:
		return fmt.Errorf("its predictor %d is not supported: save it without one", r.predictor)
	case r.samples < 1 || r.samples > 1<<16 || r.value(tagImageDepth, 1) != 1:
		return errors.New("it is a volume, or has no samples: save it as a stack of pages")
	}
	return r.err
}

func (r *raster) sampleType() sampleType { return sampleType{r.kind, r.bits / 8, r.order} }

func (r *raster) findSegments() error {
	offsetTag, countTag := uint64(tagStripOffsets), uint64(tagStripByteCounts)
	r.rows, r.cols = min(r.value(tagRowsPerStrip, r.shape.Rows), r.shape.Rows), r.shape.Cols
	if r.tiled {
		offsetTag = tagTileOffsets
		countTag = tagTileByteCounts
		r.rows = r.value(tagTileLength, 0)
		r.cols = r.value(tagTileWidth, 0)
	}
	r.interleaved = r.samples
	if r.value(tagPlanar, 1) == 2 {
		r.interleaved = 1
	}
	// Tiles overhang the image, but one far larger than it can only be a way to ask for memory.
	samples := float64(r.rows) * float64(r.cols) * float64(r.interleaved)
	if r.rows < 1 || r.cols < 1 || samples > max(1<<24, 16*r.shape.pixels()) {
		return fmt.Errorf("its strips or tiles, of %d×%d×%d, do not suit its size", r.rows, r.cols, r.interleaved)
	}
	r.down, r.across = (r.shape.Rows-1)/r.rows+1, (r.shape.Cols-1)/r.cols+1
	segments := int(min(float64(r.down)*float64(r.across)*float64(r.samples/r.interleaved), math.MaxInt32))
	r.offsets, r.counts = r.list(offsetTag, segments), r.list(countTag, segments)
	if r.err == nil && (len(r.offsets) < segments || len(r.counts) < segments) {
		return errors.New("it does not list all of its strips or tiles")
	}
	if r.frame > 0 && r.compression != compressionNone {
		return errors.New("its planes are compressed, and it lists only the first: save it without compression")
	}
	total := int64(0)
	for _, count := range r.counts {
		total += count
	}
	for k := range r.offsets {
		r.offsets[k] += int64(r.frame) * total
		if r.err == nil && !r.holds(r.offsets[k], r.counts[k]) {
			return errCutOff
		}
	}
	return r.err
}

func (r *raster) rowBytes() int { return (r.cols*r.interleaved*r.bits + 7) / 8 }

// readSegment fills in the part of a box's image that a segment holds.
func (r *raster) readSegment(m *Image, b Box, segment int) error {
	top, left := segment/r.across%r.down*r.rows, segment%r.across*r.cols
	firstRow, endRow := max(top, b.Row), min(top+r.rows, b.Row+b.Rows)
	firstCol, endCol := max(left, b.Col), min(left+r.cols, b.Col+b.Cols)
	firstChannel := segment/(r.across*r.down) - r.sample // of the segment's first sample
	blank := r.counts[segment] == 0 && (r.tiled || r.has(tagNoData))
	anotherPages := r.interleaved == 1 && (firstChannel < 0 || firstChannel >= len(m.Channels))
	if blank || anotherPages || firstRow >= endRow || firstCol >= endCol {
		return nil
	}
	stream, err := r.unpack(segment, firstRow-top, min(r.rows, r.shape.Rows-top))
	if err != nil {
		return err
	}
	defer stream.Close()
	var line bytes.Buffer // it grows only with what the stream really holds
	var words []uint64
	for i := firstRow; i < endRow; i++ {
		line.Reset()
		if _, err := io.CopyN(&line, stream, int64(r.rowBytes())); err != nil {
			return damaged(err)
		}
		if words == nil {
			words = make([]uint64, r.cols*r.interleaved)
		}
		r.decodeRow(words, line.Bytes())
		for c := max(0, firstChannel); c < min(len(m.Channels), firstChannel+r.interleaved); c++ {
			row, kind := m.Channels[c].RawRowView(i-b.Row), r.sampleType()
			for j := firstCol; j < endCol; j++ {
				row[j-b.Col] = kind.value(words[(j-left)*r.interleaved+c-firstChannel])
			}
		}
	}
	return nil
}

// decodeRow sets words to the bits of a row's samples. It may change row.
func (r *raster) decodeRow(words []uint64, row []byte) {
	switch kind := r.sampleType(); {
	case r.predictor == predictFloats: // bytes are differenced, after sorting them by significance
		for k := r.interleaved; k < len(row); k++ {
			row[k] += row[k-r.interleaved]
		}
		for k := range words {
			words[k] = 0
			for at := k; at < len(row); at += len(words) {
				words[k] = words[k]<<8 | uint64(row[at])
			}
		}
	case r.bits%8 == 0 && kind.valid():
		for k := range words {
			words[k] = kind.bits(row[k*kind.size:])
			if r.predictor == predictIntegers && k >= r.interleaved {
				words[k] = (words[k] + words[k-r.interleaved]) & (1<<r.bits - 1)
			}
		}
	default:
		for k := range words {
			words[k] = 0
			for bit := k * r.bits; bit < (k+1)*r.bits; bit++ {
				words[k] = words[k]<<1 | uint64(row[bit/8]>>(7-bit%8)&1)
			}
		}
	}
}
