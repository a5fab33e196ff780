package imageio

import (
	"cmp"
	"io"

	"example.com/carom/imageio/internal/npy"
	"example.com/carom/imageio/internal/storage"
)

func openNPY(s source) ([]dataset, error) {
	a, err := npy.Open(s.File, s.Volume)
	if err != nil {
		return nil, err
	}
	shape, layers := Shape{Rows: a.Rows, Cols: a.Cols, Channels: a.Colours}, 1
	switch {
	case shape.Channels == 2 || shape.Channels == 4 && (s.Extra == ExtraPages || s.Extra == ExtraAuto && s.Channel > 0):
		layers, shape.Channels = shape.Channels, 1
	case shape.Channels == 4 && s.Extra == ExtraIgnore:
		shape.Channels = 3
	}
	axes := storage.Axes{{Kind: storage.ChannelAxis, Length: layers}, {Kind: storage.PlaneAxis, Length: a.Planes}, {Kind: s.outerAxis(), Length: a.Outer}}
	return []dataset{{axes: axes, open: func(n int) (*page, error) {
		return npyPage(shape, a.From(n/layers/a.Planes, n/layers%a.Planes, n%layers), s.Extra), nil
	}}}, nil
}

func npyPage(stored Shape, a storage.Array, extra Extra) *page {
	p := &page{shape: stored, reach: partOfStack, opacity: stored.Channels == 4}
	if p.opacity {
		p.shape.Channels, p.reach = 3, wholePage
	}
	p.read = func(b Box) (*Image, error) {
		values, err := a.Read(storage.Box(b), stored.Channels, a.Sample.Value)
		if err == nil && p.opacity && extra != ExtraOpacity && !values.EndsInOpacity() {
			err = ErrExtraChannels
		}
		if err != nil {
			return nil, err
		}
		m := imageOf(values, b, a.Sample.Depth())
		return m, m.applyOpacity()
	}
	return p
}

// WriteNPY writes float64s of shape (rows, columns). A stack has its planes before those, and colour a 3 after them.
func WriteNPY(w io.Writer, m *Image) error { return writeWhole(w, m, Stack.WriteNPY) }

// WriteNPY writes the same file as the function of that name would of the whole image.
func (s Stack) WriteNPY(w io.Writer) error {
	if err := s.check(); err != nil {
		return err
	}
	var failure error
	err := npy.Write(w, s.Shape.Planes, s.Shape.Rows, s.Shape.Cols, s.Shape.Channels, func(yield func([]float64) bool) {
		failure = s.eachPlane(func(m *Image) error {
			for row := range m.interleaved {
				if !yield(row) {
					return io.ErrShortWrite
				}
			}
			return nil
		})
	})
	return cmp.Or(err, failure)
}
