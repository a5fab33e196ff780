package tiff

import (
	"encoding/binary"
	"errors"
	"fmt"

	"example.com/carom/imageio/internal/storage"
)

// The tags of TIFF 6.0 and its supplements that are read or written.
const (
	tagSubfileType     = 254
	tagOldSubfileType  = 255
	tagWidth           = 256
	tagLength          = 257
	tagBitsPerSample   = 258
	tagCompression     = 259
	tagPhotometric     = 262
	tagFillOrder       = 266
	tagDescription     = 270
	tagStripOffsets    = 273
	tagOrientation     = 274
	tagSamplesPerPixel = 277
	tagRowsPerStrip    = 278
	tagStripByteCounts = 279
	tagXResolution     = 282
	tagYResolution     = 283
	tagPlanar          = 284
	tagResolutionUnit  = 296
	tagSoftware        = 305
	tagPredictor       = 317
	tagColorMap        = 320
	tagTileWidth       = 322
	tagTileLength      = 323
	tagTileOffsets     = 324
	tagTileByteCounts  = 325
	tagSubIFDs         = 330
	tagExtraSamples    = 338
	tagSampleFormat    = 339
	tagJPEGTables      = 347
	tagImageDepth      = 32997
	tagMetaMorphPlanes = 33629 // UIC2, which has an entry for each
	tagProfile         = 34675
	tagNoData          = 42113 // GDAL's
)

const (
	typeText     = 2
	typeShort    = 3
	typeLong     = 4
	typeRational = 5
)

// fieldSizes gives the bytes in a value of each type of field that is read.
var fieldSizes = map[uint64]int64{1: 1, typeText: 1, 7: 1, typeShort: 2, typeLong: 4, typeRational: 8, 13: 4, 16: 8, 18: 8}

// A container is the structure that TIFF files and Exif blocks share: a chain of directories of tagged fields.
type container struct {
	storage.File
	Options
	order binary.ByteOrder
	word  int64 // bytes in an offset: 4, or 8 in BigTIFF
	first int64
	// imageJ are the notes of the first directory, which hold for all.
	imageJ imageJNotes
	// planesAsSamples is also what the first directory says.
	planesAsSamples bool
}

// A directory's accessors keep their first error in err, and then return defaults.
type directory struct {
	*container
	fields       map[uint64]field
	offset, next int64
	err          error
}

type field struct{ size, count, offset int64 }

func openContainer(s storage.File, options Options) (*container, error) {
	head, err := s.Bytes(0, 8)
	if err != nil {
		return nil, err
	}
	c := &container{File: s, Options: options, order: binary.LittleEndian, word: 4}
	if head[0] == 'M' {
		c.order = binary.BigEndian
	}
	if c.number(head[2:4]) == 43 {
		c.word = 8
	}
	first, err := s.Bytes(c.word, c.word)
	if err == nil {
		c.first = int64(c.number(first))
	}
	return c, err
}

// Upright is the orientation of an image that needs no turning.
const Upright = 1

// Orientation reads an Exif block. If that is damaged, the image is upright, as in viewers.
func Orientation(exif storage.File) int {
	c, err := openContainer(exif, Options{})
	if err != nil {
		return Upright
	}
	d, err := c.directory(c.first)
	if err != nil {
		return Upright
	}
	return d.value(tagOrientation, Upright)
}

func (c *container) number(b []byte) uint64 {
	return storage.Sample{Size: len(b), Order: c.order}.Bits(b)
}

func (c *container) directory(offset int64) (*directory, error) {
	countSize, entrySize := int64(2), 4+2*c.word
	if c.word == 8 {
		countSize = 8
	}
	head, err := c.Bytes(offset, countSize)
	if err != nil {
		return nil, err
	}
	count := c.number(head)
	if count > 4096 {
		return nil, errors.New("its directory is damaged")
	}
	body, err := c.Bytes(offset+countSize, int64(count)*entrySize+c.word)
	if err != nil {
		return nil, err
	}
	d := &directory{container: c, fields: map[uint64]field{}, offset: offset, next: int64(c.number(body[int64(count)*entrySize:]))}
	for k := range int64(count) {
		entry := body[k*entrySize:][:entrySize]
		f := field{size: fieldSizes[c.number(entry[2:4])], count: int64(min(c.number(entry[4:4+c.word]), 1<<40))}
		f.offset = offset + countSize + k*entrySize + 4 + c.word
		if f.size*f.count > c.word {
			f.offset = int64(c.number(entry[4+c.word:]))
		}
		if f.size*f.count > 0 {
			d.fields[c.number(entry[:2])] = f
		}
	}
	return d, nil
}

func (d *directory) fail(err error) {
	if d.err == nil {
		d.err = err
	}
}

func (d *directory) has(tag uint64) bool { return d.fields[tag].count > 0 }

// raw returns the bytes of up to most of a field's values.
func (d *directory) raw(tag uint64, most int) []byte {
	f := d.fields[tag]
	b, err := d.Bytes(f.offset, f.size*min(f.count, int64(most)))
	d.fail(err)
	return b
}

func (d *directory) description() string { return string(d.raw(tagDescription, 1<<12)) }

// list returns up to most of a field's values.
func (d *directory) list(tag uint64, most int) (values []int64) {
	for b, size := d.raw(tag, most), d.fields[tag].size; len(b) > 0; b = b[size:] {
		values = append(values, int64(d.number(b[:size])))
	}
	return values
}

// value returns a field's first value, capped so that sums of them cannot overflow.
func (d *directory) value(tag uint64, absent int) int {
	if values := d.list(tag, 1); len(values) > 0 {
		return int(min(uint64(values[0]), 1<<30))
	}
	return absent
}

// ratio returns a field's first fraction, or 1.
func (d *directory) ratio(tag uint64) float64 {
	if b := d.raw(tag, 1); len(b) == 8 {
		return float64(d.number(b[:4])) / float64(d.number(b[4:]))
	}
	return 1
}

// uniform returns a field that has a value for each sample, which must all be the same.
func (d *directory) uniform(tag uint64, absent int) int {
	first := d.value(tag, absent)
	for _, value := range d.list(tag, 16) {
		if value != int64(first) {
			d.fail(fmt.Errorf("its channels differ in type (tag %d): save them with one depth", tag))
		}
	}
	return first
}
