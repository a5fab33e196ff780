package imageio

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strconv"

	"example.com/carom/internal/fits"
)

// colourAxisType marks an axis as red, green and blue, as Aladin does.
const colourAxisType = "RGB"

// WriteFITS writes 64-bit floats, with the rows in their order. A stack is a cube, and colour is a last axis
// of three. The header has the metadata's cards, and the voxel's size unless they place the pixels themselves.
func WriteFITS(w io.Writer, m *Image) error { return writeWhole(w, m, Stack.WriteFITS) }

// WriteFITS writes the same file as the function of that name would of the whole image.
func (s Stack) WriteFITS(w io.Writer) error {
	if err := s.check(); err != nil {
		return err
	}
	b := bufio.NewWriter(w) // it keeps its first error for Flush
	pad := func(written int64, with byte) {
		for ; written%fits.BlockSize != 0; written++ {
			b.WriteByte(with)
		}
	}
	cards := append(s.fitsHeader(), "END")
	for _, card := range cards {
		fmt.Fprintf(b, "%-*s", fits.CardSize, card)
	}
	pad(int64(len(cards)*fits.CardSize), ' ')
	encode := func(b []byte, x float64) []byte { return binary.BigEndian.AppendUint64(b, math.Float64bits(x)) }
	for c := range s.Shape.Channels {
		if err := s.eachPlane(func(m *Image) error { return writeChannel(b, m.Channels[c], encode) }); err != nil {
			return err
		}
	}
	pad(8*int64(s.Shape.pixels())*int64(s.Shape.Channels), 0)
	return b.Flush()
}

func (s Stack) fitsHeader() fits.Header {
	axes := []int{s.Shape.Cols, s.Shape.Rows}
	if s.Shape.Planes > 1 {
		axes = append(axes, s.Shape.Planes)
	}
	var content fits.Header
	for _, card := range s.Metadata.Cards {
		content = append(content, fits.Clean(card))
	}
	if content = content.Content(); !content.HasWCS() {
		content = append(s.Metadata.Voxel.cards(len(axes)), content...)
	}
	if s.Shape.Channels > 1 {
		axes = append(axes, s.Shape.Channels)
		mark := fmt.Sprint("CTYPE", len(axes))
		content = append(content.Without(func(key string) bool { return key == mark }), fits.TextCard(mark, colourAxisType))
	}
	h := fits.Header{fits.Card("SIMPLE", "T"), fits.Card("BITPIX", "-64"), fits.Card("NAXIS", strconv.Itoa(len(axes)))}
	for k, n := range axes {
		h = append(h, fits.Card(fmt.Sprint("NAXIS", k+1), strconv.Itoa(n)))
	}
	if s.Shape.Planes > 1 { // so that three planes are not taken for the bare colours of version 0.1.0
		h = append(h, fits.Card("EXTEND", "T"))
	}
	return append(h, content...)
}

// fitsUnit returns the voxel's unit as the standard spells it, or millimetres for a length that the standard lacks.
func (v Voxel) fitsUnit() string {
	for _, unit := range []string{"pm", "Angstrom", "nm", "um", "cm", "m", "deg"} {
		if convert(1, v.Unit, unit) == 1 {
			return unit
		}
	}
	if convert(1, v.Unit, "mm") > 0 {
		return "mm"
	}
	return v.Unit
}

// cards returns the sizes along the first axes, measured from the image's corner.
func (v Voxel) cards(axes int) (h fits.Header) {
	v = v.In(v.fitsUnit())
	for k, size := range []float64{v.Width, v.Height, v.Depth}[:axes] {
		if n := strconv.Itoa(k + 1); size > 0 {
			h = append(h, fits.NumberCard("CRPIX"+n, 0.5), fits.NumberCard("CDELT"+n, size), fits.TextCard("CUNIT"+n, v.Unit))
		}
	}
	return h
}
