package fits

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strconv"

	"example.com/carom/internal/fitsheader"
)

// colourAxisType marks an axis as red, green and blue, as Aladin does.
const colourAxisType = "RGB"

// A Cube is an image of 64-bit floats. Colour is its last axis.
type Cube struct {
	Planes, Rows, Cols, Channels int
	Cards                        []string
	// Steps are the voxel's width, height and depth in Unit, or zero. They are written unless the cards place the pixels themselves.
	Steps [3]float64
	Unit  string
}

// Encode appends a value as a Cube stores it.
func Encode(b []byte, x float64) []byte { return binary.BigEndian.AppendUint64(b, math.Float64bits(x)) }

// Write writes the header, has data write the values of one channel after another, and pads them.
func (c Cube) Write(w io.Writer, data func(*bufio.Writer) error) error {
	b := bufio.NewWriter(w) // it keeps its first error for Flush
	pad := func(written int64, with byte) {
		for ; written%fitsheader.BlockSize != 0; written++ {
			b.WriteByte(with)
		}
	}
	cards := append(c.header(), "END")
	for _, card := range cards {
		fmt.Fprintf(b, "%-*s", fitsheader.CardSize, card)
	}
	pad(int64(len(cards)*fitsheader.CardSize), ' ')
	if err := data(b); err != nil {
		return err
	}
	pad(8*int64(c.Planes)*int64(c.Rows)*int64(c.Cols)*int64(c.Channels), 0)
	return b.Flush()
}

func (c Cube) header() fitsheader.Header {
	axes := []int{c.Cols, c.Rows}
	if c.Planes > 1 {
		axes = append(axes, c.Planes)
	}
	var content fitsheader.Header
	for _, card := range c.Cards {
		content = append(content, fitsheader.Clean(card))
	}
	if content = content.Content(); !content.HasWCS() {
		content = append(c.stepCards(len(axes)), content...)
	}
	if c.Channels > 1 {
		axes = append(axes, c.Channels)
		mark := fmt.Sprint("CTYPE", len(axes))
		content = append(content.Without(func(key string) bool { return key == mark }), fitsheader.TextCard(mark, colourAxisType))
	}
	h := fitsheader.Header{fitsheader.Card("SIMPLE", "T"), fitsheader.Card("BITPIX", "-64"), fitsheader.Card("NAXIS", strconv.Itoa(len(axes)))}
	for k, n := range axes {
		h = append(h, fitsheader.Card(fmt.Sprint("NAXIS", k+1), strconv.Itoa(n)))
	}
	if c.Planes > 1 { // so that three planes are not taken for the bare colours of version 0.1.0
		h = append(h, fitsheader.Card("EXTEND", "T"))
	}
	return append(h, content...)
}

// stepCards returns the sizes along the first axes, measured from the image's corner.
func (c Cube) stepCards(axes int) (h fitsheader.Header) {
	for k, size := range c.Steps[:axes] {
		if n := strconv.Itoa(k + 1); size > 0 {
			h = append(h, fitsheader.NumberCard("CRPIX"+n, 0.5), fitsheader.NumberCard("CDELT"+n, size), fitsheader.TextCard("CUNIT"+n, c.Unit))
		}
	}
	return h
}
