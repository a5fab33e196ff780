package imageio

import (
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
)

// deflateRatio is the most that Deflate can shrink data by.
const deflateRatio = 1032

func decodePNG(s source) (*Image, error) {
	m, err := s.decodePicture(png.DecodeConfig, png.Decode, 1.0/(8*deflateRatio))
	if err != nil {
		return nil, err
	}
	return m.orient(pngOrientation(s)), nil
}

func pngOrientation(s source) int {
	const signatureBytes, headBytes, checksumBytes = 8, 8, 4
	for at := int64(signatureBytes); ; {
		head, err := s.bytes(at, headBytes)
		if err != nil || string(head[4:]) == "IEND" {
			return upright
		}
		length := int64(binary.BigEndian.Uint32(head))
		if string(head[4:]) == "eXIf" {
			return s.exifOrientation(at+headBytes, length)
		}
		at += headBytes + length + checksumBytes
	}
}

// WritePNG writes an image of Depth 8 or 16. It rounds values and clips them to
// that range, and makes missing pixels transparent.
func WritePNG(w io.Writer, m *Image) error {
	if err := m.check(); err != nil {
		return err
	}
	if m.Depth != 8 && m.Depth != 16 {
		return fmt.Errorf("a PNG has a depth of 8 or 16 bits, not %d", m.Depth)
	}
	rows, cols := m.Dims()
	grey := len(m.Channels) == 1
	for x := range m.interleaved {
		grey = grey && !math.IsNaN(x)
	}
	bounds, top := image.Rect(0, 0, cols, rows), float64(int(1)<<m.Depth-1)
	var picture interface {
		image.Image
		Set(x, y int, c color.Color)
	}
	switch {
	case grey && m.Depth == 8:
		picture = image.NewGray(bounds)
	case grey:
		picture = image.NewGray16(bounds)
	case m.Depth == 8:
		picture = image.NewNRGBA(bounds)
	default:
		picture = image.NewNRGBA64(bounds)
	}
	for i := range rows {
		for j := range cols {
			var rgb [3]uint16
			opacity := uint16(math.MaxUint16)
			for c := range rgb {
				if x := m.Channels[c%len(m.Channels)].At(i, j); math.IsNaN(x) {
					opacity = 0
				} else {
					rgb[c] = uint16(math.Round(max(0, min(top, x))) * (math.MaxUint16 / top))
				}
			}
			picture.Set(j, i, color.NRGBA64{R: rgb[0], G: rgb[1], B: rgb[2], A: opacity})
		}
	}
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, picture)
}
