package fits

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/carom/imageio/internal/storage"
	"example.com/carom/internal/fitsheader"
)

// An Image reads the planes of an hdu.
type Image struct {
	*hdu
	inherited          fitsheader.Header
	origin, lengths    []int // of the section
	zero, scale, blank float64
	// physical is the type of the samples once signBit is flipped.
	physical storage.Sample
	signBit  uint64
	colour   bool
	tiles    *tiledImage // if it is compressed
}

func (o Options) open(s storage.File, offset int64, inherited fitsheader.Header) (*Image, error) {
	h, err := readHDU(s, offset)
	if err != nil {
		return nil, err
	}
	m := &Image{
		hdu: h, inherited: inherited, physical: h.sample, colour: h.isColour(o.Volume),
		zero: h.Number("BZERO", 0), scale: h.Number("BSCALE", 1), blank: h.Number("BLANK", math.NaN()),
	}
	if m.origin, m.lengths, err = o.Section.Within(h.axes); err != nil {
		return nil, err
	}
	if math.IsNaN(0 * (m.zero + m.scale)) {
		return nil, errors.New("its BZERO or BSCALE is not a number")
	}
	// This offset is the standard's way to store unsigned integers. Adding it in floating point would round those of 64 bits.
	if top := uint64(1) << (8*h.sample.Size - 1); h.sample.Kind == storage.Signed && m.scale == 1 && m.zero == float64(top) {
		m.physical.Kind, m.signBit, m.zero = storage.Unsigned, top, 0
	}
	if h.isTiled() {
		m.tiles, err = openTiles(m)
	}
	return m, err
}

func (m *Image) value(bits uint64) float64 {
	if m.sample.Kind != storage.Float && m.sample.Value(bits) == m.blank {
		return math.NaN()
	}
	return m.zero + m.scale*m.physical.Value(bits^m.signBit)
}

// Depth is as in storage.Sample, for values that are not rescaled.
func (m *Image) Depth() int {
	if m.zero != 0 || m.scale != 1 {
		return 0
	}
	return m.physical.Depth()
}

// Cards describe the whole image.
func (m *Image) Cards() fitsheader.Header {
	cards := m.Inheriting(m.inherited)
	if !slices.Equal(m.lengths[:2], m.axes[:2]) {
		cards = cards.Cropped()
	}
	if m.colour {
		cards = cards.Without(func(key string) bool { return key == fmt.Sprint("CTYPE", len(m.axes)) })
	}
	return cards
}

// Read returns a box of the section, whose first plane is one of its pages.
func (m *Image) Read(page int, b storage.Box) (storage.Channels, error) {
	corner, stored := m.Locate(page)
	b.Col, b.Row = b.Col+corner[0], b.Row+corner[1]
	if m.tiles != nil {
		return m.tiles.read(stored, b)
	}
	cols, pixels := int64(m.axes[0]), int64(m.axes[0])*int64(m.axes[1])
	a := storage.Array{File: m.File, Sample: m.sample, Offset: m.data + int64(stored)*pixels*int64(m.sample.Size), Plane: pixels, Row: cols, Col: 1}
	return a.Read(b, 1, m.value)
}

// Locate returns where a page of the section begins along each axis, and which page of the whole image that is.
func (m *Image) Locate(page int) (corner []int, stored int) {
	corner, stride := slices.Clone(m.origin), 1
	for k := 2; k < len(corner); k++ {
		corner[k], page = corner[k]+page%m.lengths[k], page/m.lengths[k]
		stored, stride = stored+stride*corner[k], stride*m.axes[k]
	}
	return corner, stored
}

// place returns where a page lies along the axes after the second.
func (m *Image) place(page int) (along []int) {
	for _, length := range m.axes[2:] {
		along, page = append(along, page%length), page/length
	}
	return along
}
