package imageio

import (
	"bufio"
	"errors"
	"image"
	"image/color"
	"io"

	"example.com/carom/imageio/internal/storage"
)

func (s source) reader() *bufio.Reader { return bufio.NewReader(io.NewSectionReader(s, 0, s.Size())) }

// A codec is a decoder into one of package image's types.
type codec struct {
	header     func(io.Reader) (image.Config, error)
	decode     func(io.Reader) (image.Image, error)
	leastBytes float64 // as in a page
}

func (s source) openPicture(c codec, orientation int, metadata func() Metadata) ([]dataset, error) {
	p, err := s.picturePage(c, orientation, metadata)
	if err != nil {
		return nil, err
	}
	return lone(p), nil
}

func (s source) picturePage(c codec, orientation int, metadata func() Metadata) (*page, error) {
	config, err := c.header(s.reader())
	if err != nil {
		return nil, storage.Damaged(err)
	}
	channels := channelsOf(config.ColorModel)
	p := &page{
		shape:   Shape{Rows: config.Height, Cols: config.Width, Channels: min(channels, 3)}.oriented(orientation),
		opacity: channels == 4, leastBytes: c.leastBytes, metadata: metadata,
	}
	if orientation == upright && !p.opacity {
		p.reach = cutFromPage
	}
	p.read = func(b Box) (*Image, error) {
		picture, err := c.decode(s.reader())
		if err != nil {
			return nil, storage.Damaged(err)
		}
		if picture.Bounds().Size() != image.Pt(config.Width, config.Height) {
			return nil, storage.Damaged(errors.New("its size differs from its header's"))
		}
		bounds := picture.Bounds()
		if p.reach == cutFromPage && channelsOf(picture.ColorModel()) < 4 {
			bounds = image.Rect(b.Col, b.Row, b.Col+b.Cols, b.Row+b.Rows).Add(bounds.Min)
		}
		m := fromPicture(picture, bounds).orient(orientation)
		err = m.applyOpacity()
		m.Channels = m.Channels[:p.shape.Channels] // grey with a transparent value is decoded as colour
		if p.reach == cutFromPage && m.shape() != b.shape(p.shape.Channels) {
			m.crop(b)
		}
		return m, err
	}
	return p, nil
}

func channelsOf(model color.Model) int {
	if _, paletted := model.(color.Palette); paletted {
		return 4
	}
	switch model {
	case color.GrayModel, color.Gray16Model:
		return 1
	case color.NRGBAModel, color.NRGBA64Model, color.NYCbCrAModel:
		return 4
	}
	return 3
}

// fromPicture takes the stored samples, which for a translucent pixel are not the premultiplied ones.
func fromPicture(picture image.Image, bounds image.Rectangle) *Image {
	depth := 8
	switch picture.(type) {
	case *image.Gray16, *image.RGBA64, *image.NRGBA64:
		depth = 16
	}
	m := newImage(Shape{Rows: bounds.Dy(), Cols: bounds.Dx(), Channels: channelsOf(picture.ColorModel())}, depth)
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
