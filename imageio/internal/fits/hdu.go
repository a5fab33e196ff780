package fits

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/carom/imageio/internal/storage"
	"example.com/carom/internal/fitsheader"
)

// Limits on a file's headers, which a gzip could otherwise make endless.
const mostCards, mostHDUs = 1 << 16, 1 << 16

// An hdu is a FITS header, and where its data lie. Its accessors keep their first error in err.
type hdu struct {
	storage.File
	fitsheader.Header
	data, size int64 // in bytes, without padding
	// sample and axes are those of the image, even if it is compressed into a table. The fastest axis is first.
	sample storage.Sample
	axes   []int
	err    error
}

func readHDU(s storage.File, offset int64) (*hdu, error) {
	h := &hdu{File: s, data: offset}
	if err := h.readCards(); err != nil {
		return nil, err
	}
	h.sample, h.axes = h.layout("")
	size := float64(h.sample.Size) * float64(h.count("GCOUNT", 1)) * (float64(h.count("PCOUNT", 0)) + storage.Product(h.axes))
	if h.isTiled() {
		h.sample, h.axes = h.layout("Z")
	}
	if h.err == nil && h.isImage() {
		h.err = storage.CheckSides(1, h.axes[1], h.axes[0])
	}
	if h.err == nil && !(size <= float64(s.Size()-h.data) && storage.Product(h.axes) < 1<<48) {
		h.err = storage.ErrCutOff
	}
	h.size = int64(size)
	return h, h.err
}

func (h *hdu) readCards() error {
	for range mostCards * fitsheader.CardSize / fitsheader.BlockSize {
		block, err := h.Bytes(h.data, fitsheader.BlockSize)
		if err != nil {
			return err
		}
		h.data += fitsheader.BlockSize
		for line := range slices.Chunk(block, fitsheader.CardSize) {
			switch card := fitsheader.Clean(strings.ReplaceAll(string(line), "\x00", " ")); {
			case fitsheader.Key(card) == "END":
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
	return (plain || h.isTiled()) && len(h.axes) >= 2 && storage.Product(h.axes) > 0
}

func (h *hdu) names(number int) (names []string) {
	if name := h.Text("EXTNAME"); name != "" {
		names = []string{name, name + "," + cmp.Or(h.Text("EXTVER"), "1")}
	} else if number == 0 {
		names = []string{"PRIMARY"}
	}
	return append(names, strconv.Itoa(number))
}

// isColour reports whether the last axis is red, green and blue. Version 0.1.0 wrote that with no card but the needed ones.
func (h *hdu) isColour(volume bool) bool {
	last := len(h.axes)
	bare := len(h.Header) == 6 && h.Header[1] == fitsheader.Card("BITPIX", "-64") && !volume
	return (last == 3 || last == 4) && h.axes[last-1] == 3 && (bare || h.Text(fmt.Sprint("CTYPE", last)) == colourAxisType)
}
