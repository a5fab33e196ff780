package imageio

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"example.com/carom/imageio/internal/storage"
	"example.com/carom/internal/fits"
)

const fitsSignature = "SIMPLE  ="

// Limits on a file's headers, which a gzip could otherwise make endless.
const mostCards, mostHDUs = 1 << 16, 1 << 16

// An hdu is a FITS header, and where its data lie. Its accessors keep their first error in err.
type hdu struct {
	source
	fits.Header
	data, size int64 // in bytes, without padding
	// sample and axes are those of the image, even if it is compressed into a table. The fastest axis is first.
	sample storage.Sample
	axes   []int
	err    error
}

func readHDU(s source, offset int64) (*hdu, error) {
	h := &hdu{source: s, data: offset}
	if err := h.readCards(); err != nil {
		return nil, err
	}
	h.sample, h.axes = h.layout("")
	size := float64(h.sample.Size) * float64(h.count("GCOUNT", 1)) * (float64(h.count("PCOUNT", 0)) + product(h.axes))
	if h.isTiled() {
		h.sample, h.axes = h.layout("Z")
	}
	if h.err == nil && h.isImage() {
		h.err = h.shape().checkSides()
	}
	if h.err == nil && !(size <= float64(s.Size()-h.data) && product(h.axes) < 1<<48) {
		h.err = storage.ErrCutOff
	}
	h.size = int64(size)
	return h, h.err
}

// product returns how many values lie along some axes. No axes hold none.
func product(axes []int) float64 {
	n := float64(min(1, len(axes)))
	for _, length := range axes {
		n *= float64(length)
	}
	return n
}

func (h *hdu) readCards() error {
	for range mostCards * fits.CardSize / fits.BlockSize {
		block, err := h.Bytes(h.data, fits.BlockSize)
		if err != nil {
			return err
		}
		h.data += fits.BlockSize
		for line := range slices.Chunk(block, fits.CardSize) {
			switch card := fits.Clean(strings.ReplaceAll(string(line), "\x00", " ")); {
			case fits.Key(card) == "END":
				return nil
			case card != "":
				h.Header = append(h.Header, card)
			}
		}
	}
	return fmt.Errorf("its header has no end within %d cards", mostCards)
}

func (h *hdu) invalid(key string) {
	h.err = cmp.Or(h.err, fmt.Errorf("its header has no valid %s", key))
}

// count returns a whole number from zero up. A card that is needed has a negative default.
func (h *hdu) count(key string, absent float64) int {
	n := h.Number(key, absent)
	if !(n >= 0 && n < min(1<<53, math.MaxInt) && n == math.Trunc(n)) {
		h.invalid(key)
		return 0
	}
	return int(n)
}

// layout reads BITPIX and the axes, under keywords with a prefix.
func (h *hdu) layout(prefix string) (sample storage.Sample, axes []int) {
	for k := range min(h.count(prefix+"NAXIS", -1), 999) {
		axes = append(axes, h.count(fmt.Sprint(prefix, "NAXIS", k+1), -1))
	}
	sample, known := map[float64]storage.Sample{
		8: {Kind: storage.Unsigned, Size: 1}, 16: {Kind: storage.Signed, Size: 2},
		32: {Kind: storage.Signed, Size: 4}, 64: {Kind: storage.Signed, Size: 8},
		-32: {Kind: storage.Float, Size: 4}, -64: {Kind: storage.Float, Size: 8},
	}[h.Number(prefix+"BITPIX", 0)]
	if sample.Order = binary.BigEndian; !known {
		h.invalid(prefix + "BITPIX")
	}
	return sample, axes
}

func (h *hdu) isTiled() bool { return h.Text("XTENSION") == "BINTABLE" && h.Text("ZIMAGE") == "T" }

func (h *hdu) isImage() bool {
	plain := (!h.Has("XTENSION") || h.Text("XTENSION") == "IMAGE") && h.Number("GCOUNT", 1) > 0
	return (plain || h.isTiled()) && len(h.axes) >= 2 && product(h.axes) > 0
}

func (h *hdu) shape() Shape { return Shape{Rows: h.axes[1], Cols: h.axes[0], Channels: 1} }

// openFITS gives a dataset for every image, primary or extension.
func openFITS(s source) (sets []dataset, _ error) {
	var inherited fits.Header
	offset := int64(0)
	for number := range mostHDUs {
		h, err := readHDU(s, offset)
		if err != nil {
			return nil, err
		}
		if number == 0 && len(h.axes) == 0 {
			inherited = h.Header
		}
		if h.isImage() {
			sets = append(sets, h.dataset(number, offset, inherited))
		}
		offset = h.data + (h.size+fits.BlockSize-1)/fits.BlockSize*fits.BlockSize
		if next, _ := s.Bytes(offset, 8); string(next) != "XTENSION" {
			if len(sets) == 0 {
				return nil, errors.New("it holds no image with rows and columns")
			}
			return nameUniquely(sets), nil
		}
	}
	return nil, fmt.Errorf("it has over %d extensions: copy out the one that you need", mostHDUs)
}

func (h *hdu) names(number int) (names []string) {
	if name := h.Text("EXTNAME"); name != "" {
		names = []string{name, name + "," + cmp.Or(h.Text("EXTVER"), "1")}
	} else if number == 0 {
		names = []string{"PRIMARY"}
	}
	return append(names, strconv.Itoa(number))
}

func (h *hdu) dataset(number int, offset int64, inherited fits.Header) dataset {
	_, lengths, err := h.section.Within(h.axes)
	if err != nil { // which matters only if this image is picked
		return dataset{names: h.names(number), open: func(int) (*page, error) { return nil, err }}
	}
	s := h.source // the header is read again if it is needed, so that not all are held
	image := sync.OnceValues(func() (*fitsImage, error) { return openFITSImage(s, offset, inherited) })
	d := dataset{names: h.names(number), open: func(n int) (*page, error) {
		m, err := image()
		if err != nil {
			return nil, err
		}
		return m.page(n), nil
	}}
	colour := h.isColour()
	for k, length := range lengths[2:] {
		kind := unknownAxis
		switch {
		case colour && k == len(h.axes)-3:
			kind = channelAxis
		case k == 0:
			kind = planeAxis
		case k == 1:
			kind = h.outerAxis()
		}
		d.axes = append(d.axes, axis{kind, length})
	}
	if colour && d.length(channelAxis) == 3 && (s.Page == 0 || len(h.axes) > 3) { // the colours of a flat image are also its pages
		return d.inColour()
	}
	return d
}

// isColour reports whether the last axis is red, green and blue. Version 0.1.0 wrote that with no card but the needed ones.
func (h *hdu) isColour() bool {
	last := len(h.axes)
	bare := len(h.Header) == 6 && h.Header[1] == fits.Card("BITPIX", "-64") && !h.Volume
	return (last == 3 || last == 4) && h.axes[last-1] == 3 && (bare || h.Text(fmt.Sprint("CTYPE", last)) == colourAxisType)
}

// A fitsImage reads the planes of an hdu.
type fitsImage struct {
	*hdu
	inherited          fits.Header
	origin, lengths    []int // of the section
	zero, scale, blank float64
	// physical is the type of the samples once signBit is flipped.
	physical storage.Sample
	signBit  uint64
	tiles    *tiledImage // if it is compressed
}

func openFITSImage(s source, offset int64, inherited fits.Header) (*fitsImage, error) {
	h, err := readHDU(s, offset)
	if err != nil {
		return nil, err
	}
	m := &fitsImage{
		hdu: h, inherited: inherited, physical: h.sample,
		zero: h.Number("BZERO", 0), scale: h.Number("BSCALE", 1), blank: h.Number("BLANK", math.NaN()),
	}
	if m.origin, m.lengths, err = s.section.Within(h.axes); err != nil {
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

func (m *fitsImage) value(bits uint64) float64 {
	if m.sample.Kind != storage.Float && m.sample.Value(bits) == m.blank {
		return math.NaN()
	}
	return m.zero + m.scale*m.physical.Value(bits^m.signBit)
}

func (m *fitsImage) depth() int {
	if m.zero != 0 || m.scale != 1 {
		return 0
	}
	return m.physical.Depth()
}

// page returns one of the section's.
func (m *fitsImage) page(number int) *page {
	corner, n := m.locate(number)
	cols, pixels := int64(m.axes[0]), int64(m.axes[0])*int64(m.axes[1])
	a := array{source: m.source, sample: m.sample, offset: m.data + int64(n)*pixels*int64(m.sample.Size), plane: pixels, row: cols, col: 1}
	return &page{
		shape: Shape{Rows: m.lengths[1], Cols: m.lengths[0], Channels: 1},
		reach: partOfStack, metadata: func() Metadata { return m.metadata().within(corner...) },
		read: func(b Box) (*Image, error) {
			b.Col, b.Row = b.Col+corner[0], b.Row+corner[1]
			if m.tiles != nil {
				return m.tiles.read(n, b)
			}
			part, err := a.read(b, 1, m.value)
			part.Depth = m.depth()
			return part, err
		},
	}
}

// metadata describes the whole image.
func (m *fitsImage) metadata() Metadata {
	cards := m.Inheriting(m.inherited)
	if !slices.Equal(m.lengths[:2], m.axes[:2]) {
		cards = cards.Cropped()
	}
	if m.isColour() {
		cards = cards.Without(func(key string) bool { return key == fmt.Sprint("CTYPE", len(m.axes)) })
	}
	var steps [3]measure
	for k := range steps {
		steps[k].size, steps[k].unit = cards.Step(k + 1)
	}
	voxel := newVoxel(steps[0], steps[1], steps[2])
	if side := (measure{cards.Number("PIXELSCL", 0), "arcsec"}); voxel == (Voxel{}) { // as simulators of PSFs give it
		voxel = newVoxel(side, side, measure{})
	}
	return Metadata{Voxel: voxel, Cards: cards, BottomUp: cards.RowOrder() != fits.TopDown}
}

// locate returns where a page of the section begins along each axis, and which page of the whole image that is.
func (m *fitsImage) locate(page int) (corner []int, stored int) {
	corner, stride := slices.Clone(m.origin), 1
	for k := 2; k < len(corner); k++ {
		corner[k], page = corner[k]+page%m.lengths[k], page/m.lengths[k]
		stored, stride = stored+stride*corner[k], stride*m.axes[k]
	}
	return corner, stored
}

// place returns where a page lies along the axes after the second.
func (m *fitsImage) place(page int) (along []int) {
	for _, length := range m.axes[2:] {
		along, page = append(along, page%length), page/length
	}
	return along
}
