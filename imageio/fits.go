package imageio

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

const fitsBlock, fitsCard = 2880, 80

// An hdu is a FITS header, and where its data lie.
type hdu struct {
	cards  map[string]string
	sample sampleType
	axes   []int64 // fastest first
	data   int64
	size   float64 // in bytes, without padding
}

func (h *hdu) number(key string, absent float64) float64 {
	text, ok := h.cards[key]
	if !ok {
		return absent
	}
	x, err := strconv.ParseFloat(strings.NewReplacer("D", "E", "d", "E").Replace(text), 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

func readCards(s source, offset int64) (cards map[string]string, end int64, err error) {
	cards = map[string]string{}
	for ; ; offset += fitsBlock {
		block, err := s.bytes(offset, fitsBlock)
		if err != nil {
			return nil, 0, err
		}
		for card := range slices.Chunk(block, fitsCard) {
			key := strings.TrimSpace(string(card[:8]))
			if key == "END" {
				return cards, offset + fitsBlock, nil
			}
			if _, repeated := cards[key]; card[8] == '=' && !repeated && len(cards) < 1<<16 {
				value, _, _ := strings.Cut(string(card[9:]), "/") // no text that is needed holds a slash
				cards[key] = strings.Trim(value, " '")
			}
		}
	}
}

func readHDU(s source, offset int64) (h hdu, err error) {
	if h.cards, h.data, err = readCards(s, offset); err != nil {
		return h, err
	}
	count := func(key string, absent float64) int64 {
		n := h.number(key, absent)
		if !(n >= 0 && n < 1<<53 && n == math.Trunc(n)) {
			err, n = fmt.Errorf("its header has no valid %s", key), 0
		}
		return int64(n)
	}
	values := 0.0
	for k := range min(count("NAXIS", -1), 999) {
		h.axes = append(h.axes, count(fmt.Sprint("NAXIS", k+1), -1))
		if k == 0 {
			values = 1
		}
		values *= float64(h.axes[k])
	}
	known := false
	h.sample, known = map[float64]sampleType{
		8: {kind: unsigned, size: 1}, 16: {kind: signed, size: 2}, 32: {kind: signed, size: 4}, 64: {kind: signed, size: 8},
		-32: {kind: float, size: 4}, -64: {kind: float, size: 8},
	}[h.number("BITPIX", 0)]
	h.sample.order = binary.BigEndian
	if !known {
		return h, errors.New("its header has no valid BITPIX")
	}
	h.size = float64(h.sample.size) * float64(count("GCOUNT", 1)) * (float64(count("PCOUNT", 0)) + values)
	if err == nil && h.isImage() {
		err = h.shape().check()
	}
	if err == nil && !(h.size <= float64(s.Size()-h.data)) {
		err = errCutOff
	}
	return h, err
}

func (h *hdu) isImage() bool {
	kind, extension := h.cards["XTENSION"]
	return (!extension || kind == "IMAGE") && len(h.axes) >= 2 && h.size > 0 && !slices.Contains(h.axes, 0)
}

func (h *hdu) shape() Shape { return Shape{int(min(h.axes[1], 1<<30)), int(min(h.axes[0], 1<<30)), 1} }

func (h *hdu) planeBytes() int64 { return h.axes[0] * h.axes[1] * int64(h.sample.size) }

// decodeFITS counts every plane of every image, primary or extension, as a page.
func decodeFITS(s source) (*Image, error) {
	var found hdu
	pages, wanted, compressed := 0, max(0, s.Page-1), false
	for offset := int64(0); ; {
		h, err := readHDU(s, offset)
		if err != nil {
			return nil, err
		}
		offset = h.data + (int64(h.size)+fitsBlock-1)/fitsBlock*fitsBlock
		compressed = compressed || h.cards["ZIMAGE"] == "T"
		if h.isImage() {
			planes := int(int64(h.size) / h.planeBytes())
			if plane := wanted - pages; plane >= 0 && plane < planes {
				found = h
				found.data += int64(plane) * h.planeBytes()
			}
			pages += planes
		}
		if next, _ := s.bytes(offset, 8); string(next) != "XTENSION" {
			break
		}
	}
	switch {
	case compressed:
		return nil, errors.New("its images are tile-compressed: unpack it with funpack")
	case pages == 0:
		return nil, errors.New("it holds no image with rows and columns")
	}
	if _, err := s.page(pages); err != nil {
		return nil, err
	}
	return found.decode(s)
}

func (h *hdu) decode(s source) (*Image, error) {
	zero, scale, blank := h.number("BZERO", 0), h.number("BSCALE", 1), h.number("BLANK", math.NaN())
	if math.IsNaN(0 * (zero + scale)) {
		return nil, errors.New("its BZERO or BSCALE is not a number")
	}
	if err := s.admit(h.shape(), 0); err != nil {
		return nil, err
	}
	// This offset is the standard's way to store unsigned integers. Adding it in floating point would round those of 64 bits.
	kind, signBit := h.sample, uint64(0)
	if top := uint64(1) << (8*kind.size - 1); kind.kind == signed && scale == 1 && zero == float64(top) {
		kind.kind, signBit, zero = unsigned, top, 0
	}
	m := newImage(h.shape(), 0)
	if zero == 0 && scale == 1 {
		m.Depth = kind.depth()
	}
	values := m.values(0)[:0]
	return m, s.scan(kind, h.data, cap(values), func(bits uint64) {
		if kind.kind != float && h.sample.value(bits) == blank {
			values = append(values, math.NaN())
		} else {
			values = append(values, zero+scale*kind.value(bits^signBit))
		}
	})
}

// WriteFITS writes 64-bit floats, with the rows in their order. Colour is a cube of three planes.
func WriteFITS(w io.Writer, m *Image) error {
	if err := m.check(); err != nil {
		return err
	}
	rows, cols := m.Dims()
	axes := []int{cols, rows, len(m.Channels)}[:2+len(m.Channels)/3]
	var header strings.Builder
	card := func(key, value string) { fmt.Fprintf(&header, "%-8s= %20s%50s", key, value, "") }
	card("SIMPLE", "T")
	card("BITPIX", "-64")
	card("NAXIS", strconv.Itoa(len(axes)))
	for k, n := range axes {
		card(fmt.Sprint("NAXIS", k+1), strconv.Itoa(n))
	}
	b, word := bufio.NewWriter(w), make([]byte, 0, 8) // b keeps its first error for Flush
	fmt.Fprintf(b, "%-*s", fitsBlock, header.String()+"END")
	for _, channel := range m.Channels {
		for i := range rows {
			for _, x := range channel.RawRowView(i) {
				b.Write(binary.BigEndian.AppendUint64(word, math.Float64bits(x)))
			}
		}
	}
	b.Write(make([]byte, (fitsBlock-8*rows*cols*len(m.Channels)%fitsBlock)%fitsBlock))
	return b.Flush()
}
