package tiff

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"image"
	"io"
	"math"

	"example.com/carom/imageio/internal/storage"
)

// A raster is the layout of a TIFF page's samples. They are stored in segments,
// which are strips or tiles, of all of a pixel's samples or of one.
type raster struct {
	storedPage
	shape                    size
	wanted                   int // of a pixel's samples
	kind                     storage.Kind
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

func newRaster(p storedPage) (_ *raster, err error) {
	r := &raster{
		storedPage: p, shape: p.size(),
		bits: p.uniform(tagBitsPerSample, 1), samples: p.value(tagSamplesPerPixel, 1),
		photometric: p.value(tagPhotometric, blackIsZero), compression: p.value(tagCompression, compressionNone),
		predictor: p.value(tagPredictor, predictNothing), tiled: p.has(tagTileWidth),
	}
	if r.compression == compressionNone || r.compression == compressionPackBits {
		r.predictor = predictNothing // as libtiff has it
	}
	if err := cmp.Or(p.err, storage.CheckSides(1, r.shape.Rows, r.shape.Cols), r.checkSamples()); err != nil {
		return nil, err
	}
	if r.wanted, err = r.channels(); err != nil {
		return nil, err
	}
	if err := r.findSegments(); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *raster) checkSamples() error {
	format, known := r.uniform(tagSampleFormat, 1), false
	r.kind, known = map[int]storage.Kind{1: storage.Unsigned, 2: storage.Signed, 3: storage.Float, 4: storage.Unsigned}[format]
	whole := r.bits%8 == 0 && r.sampleType().Valid()
	switch packed := r.kind == storage.Unsigned && r.bits >= 1 && r.bits <= 16 && r.predictor == predictNothing; {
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

func (r *raster) sampleType() storage.Sample {
	return storage.Sample{Kind: r.kind, Size: r.bits / 8, Order: r.order}
}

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
		if r.err == nil && !r.Holds(r.offsets[k], r.counts[k]) {
			return storage.ErrCutOff
		}
	}
	return r.err
}

func (r *raster) rowBytes() int { return (r.cols*r.interleaved*r.bits + 7) / 8 }

// readSegment fills in the part of a box's image that a segment holds.
func (r *raster) readSegment(m storage.Channels, b image.Rectangle, segment int) error {
	top, left := segment/r.across%r.down*r.rows, segment%r.across*r.cols
	firstRow, endRow := max(top, b.Min.Y), min(top+r.rows, b.Max.Y)
	firstCol, endCol := max(left, b.Min.X), min(left+r.cols, b.Max.X)
	firstChannel := segment/(r.across*r.down) - r.sample // of the segment's first sample
	blank := r.counts[segment] == 0 && (r.tiled || r.has(tagNoData))
	anotherPages := r.interleaved == 1 && (firstChannel < 0 || firstChannel >= len(m))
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
			return storage.Damaged(err)
		}
		if words == nil {
			words = make([]uint64, r.cols*r.interleaved)
		}
		r.decodeRow(words, line.Bytes())
		for c := max(0, firstChannel); c < min(len(m), firstChannel+r.interleaved); c++ {
			row, kind := m[c][(i-b.Min.Y)*b.Dx():], r.sampleType()
			for j := firstCol; j < endCol; j++ {
				row[j-b.Min.X] = kind.Value(words[(j-left)*r.interleaved+c-firstChannel])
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
	case r.bits%8 == 0 && kind.Valid():
		for k := range words {
			words[k] = kind.Bits(row[k*kind.Size:])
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
