package imageio

import (
	"bufio"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"strings"
)

// deflateRatio is the most that Deflate can shrink data by.
const deflateRatio = 1032

func (s source) reader() *bufio.Reader { return bufio.NewReader(io.NewSectionReader(s, 0, s.Size())) }

func decodePNG(s source) (*Image, error) {
	if _, err := s.page(1); err != nil {
		return nil, err
	}
	config, err := png.DecodeConfig(s.reader())
	if err != nil {
		return nil, damaged(err)
	}
	shape := Shape{config.Height, config.Width, channelsOf(config.ColorModel)}
	if err := s.admit(shape, 1.0/(8*deflateRatio*float64(shape.Channels))); err != nil {
		return nil, err
	}
	picture, err := png.Decode(s.reader())
	if err != nil {
		return nil, damaged(err)
	}
	return fromPicture(picture), nil
}

func damaged(err error) error {
	if text := err.Error(); strings.Contains(text, "not enough pixel data") || strings.Contains(text, "EOF") || strings.Contains(text, "short Huffman data") {
		return errCutOff
	}
	return fmt.Errorf("it cannot be decoded (%w): save it again", err)
}

func channelsOf(model color.Model) int {
	if _, paletted := model.(color.Palette); paletted {
		return 4
	}
	switch model {
	case color.GrayModel, color.Gray16Model:
		return 1
	case color.NRGBAModel, color.NRGBA64Model:
		return 4
	}
	return 3
}

// fromPicture takes the stored samples, which for a translucent pixel are not the premultiplied ones.
func fromPicture(picture image.Image) *Image {
	bounds, depth := picture.Bounds(), 8
	switch picture.(type) {
	case *image.Gray16, *image.RGBA64, *image.NRGBA64:
		depth = 16
	}
	m := newImage(Shape{bounds.Dy(), bounds.Dx(), channelsOf(picture.ColorModel())}, depth)
	for i := range bounds.Dy() {
		for j := range bounds.Dx() {
			var samples [4]uint32
			switch c := picture.At(bounds.Min.X+j, bounds.Min.Y+i).(type) {
			case color.NRGBA:
				samples = [4]uint32{uint32(c.R) << 8, uint32(c.G) << 8, uint32(c.B) << 8, uint32(c.A) << 8}
			case color.NRGBA64:
				samples = [4]uint32{uint32(c.R), uint32(c.G), uint32(c.B), uint32(c.A)}
			default:
				samples[0], samples[1], samples[2], samples[3] = c.RGBA()
			}
			for c := range m.Channels {
				m.values(c)[i*bounds.Dx()+j] = float64(samples[c] >> (16 - depth))
			}
		}
	}
	return m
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
	return png.Encode(w, picture)
}
