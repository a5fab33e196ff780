package imageio

import (
	"bufio"
	"fmt"
	"image"
	"image/color"
	"io"
	"strings"
)

func (s source) reader() *bufio.Reader { return bufio.NewReader(io.NewSectionReader(s, 0, s.Size())) }

// decodePicture uses a decoder of the standard library. leastBytes is how little of the file a pixel can take up.
func (s source) decodePicture(
	header func(io.Reader) (image.Config, error), decode func(io.Reader) (image.Image, error), leastBytes float64,
) (*Image, error) {
	if _, err := s.page(1); err != nil {
		return nil, err
	}
	config, err := header(s.reader())
	if err != nil {
		return nil, damaged(err)
	}
	shape := Shape{config.Height, config.Width, channelsOf(config.ColorModel)}
	if err := s.admit(shape, leastBytes/float64(shape.Channels)); err != nil {
		return nil, err
	}
	picture, err := decode(s.reader())
	if err != nil {
		return nil, damaged(err)
	}
	return fromPicture(picture), nil
}

func damaged(err error) error {
	if text := err.Error(); strings.Contains(text, "not enough pixel data") || strings.Contains(text, "EOF") ||
		strings.Contains(text, "short Huffman data") {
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
			case color.YCbCr: // its RGBA method keeps a fraction, which a shift would cut off
				r, g, b := color.YCbCrToRGB(c.Y, c.Cb, c.Cr)
				samples = [4]uint32{uint32(r) << 8, uint32(g) << 8, uint32(b) << 8}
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
