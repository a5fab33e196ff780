package imageio

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// The picture is smooth in some rows and rough in others, so that the encoder uses its various filters.
func encodedPNG(t *testing.T, picture draw.Image, holed bool) []byte {
	random, bounds := rand.New(rand.NewPCG(1, 2)), picture.Bounds()
	for i := range bounds.Dy() {
		for j := range bounds.Dx() {
			shade := func(slope int) uint16 { return uint16(slope*(i*j+j*j/4) + random.IntN(1+i%16*i%16*400)) }
			c := color.NRGBA64{R: shade(9), G: shade(40), B: shade(3), A: 0xffff}
			if holed && random.IntN(9) == 0 {
				c.A = 0
			}
			picture.Set(j, i, c)
		}
	}
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestPartOfAPNGNeedsOnlyItsRows(t *testing.T) {
	frame, part := image.Rect(0, 0, 300, 400), Box{Row: 7, Col: 11, Rows: 60, Cols: 200}
	for k, picture := range []draw.Image{image.NewGray(frame), image.NewGray16(frame), image.NewNRGBA(frame), image.NewNRGBA64(frame)} {
		for _, holed := range []bool{false, true} {
			file := encodedPNG(t, picture, holed)
			whole, err := Decode(bytes.NewReader(file), int64(len(file)), Options{})
			if err != nil {
				t.Fatal(err)
			}
			half := int64(len(file) / 2)
			got, err := Decode(bytes.NewReader(file), half, Options{Box: part})
			if err != nil {
				t.Fatal(err)
			}
			for c, channel := range whole.Channels {
				for i := range part.Rows {
					if !floats.Same(got.Channels[c].RawRowView(i), channel.RawRowView(part.Row + i)[part.Col:][:part.Cols]) {
						t.Fatalf("picture %d, holed %v: row %d of channel %d differs", k, holed, i, c)
					}
				}
			}
			if _, err := Decode(bytes.NewReader(file), half, Options{Box: Box{Row: 399, Rows: 1, Cols: 1}}); err == nil {
				t.Errorf("picture %d: a row beyond the file's end was read", k)
			}
		}
	}
}
