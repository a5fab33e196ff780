// Package imageio reads and writes images as arrays of the file's own numbers.
// Nothing is rescaled, except as the file declares, and samples of fewer than 8 bits run from 0 to 255.
package imageio

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio/internal/storage"
)

// An Image is one channel of grey, or three of red, green and blue, all of one
// size. A NaN is a missing value, such as a fully transparent pixel.
type Image struct {
	Channels []*mat.Dense
	// Depth is 8 or 16 if the samples were unsigned integers of up to so many bits,
	// and otherwise 0.
	Depth int
	// Planes, if it is above 1, makes the image a stack: each channel then holds so many planes, one under another.
	Planes int
	// Metadata is that of the file, moved to suit the part that was read.
	Metadata Metadata
}

// Dims returns the numbers of rows and columns of a channel. A stack's rows are those of all its planes.
func (m *Image) Dims() (rows, cols int) {
	if len(m.Channels) == 0 {
		return 0, 0
	}
	return m.Channels[0].Dims()
}

func (m *Image) shape() Shape {
	rows, cols := m.Dims()
	planes := max(1, m.Planes)
	return Shape{Rows: rows / planes, Cols: cols, Channels: len(m.Channels)}.stacked(planes)
}

// newImage returns an image of zeros. Its shape has been admitted.
func newImage(s Shape, depth int) *Image {
	m := &Image{Depth: depth, Planes: s.Planes}
	for range s.Channels {
		m.Channels = append(m.Channels, mat.NewDense(s.planes()*s.Rows, s.Cols, nil))
	}
	return m
}

// plane returns a view of one plane.
func (m *Image) plane(k int) *Image {
	s, view := m.shape(), &Image{Depth: m.Depth}
	for _, channel := range m.Channels {
		view.Channels = append(view.Channels, channel.Slice(k*s.Rows, (k+1)*s.Rows, 0, s.Cols).(*mat.Dense))
	}
	return view
}

func (m *Image) setPlane(k int, to *Image) {
	for c, channel := range m.plane(k).Channels {
		channel.Copy(to.Channels[c])
	}
}

// values returns a channel of an image that newImage made, by rows.
func (m *Image) values(channel int) []float64 { return m.Channels[channel].RawMatrix().Data }

// allValues returns the channels of an image that newImage made.
func (m *Image) allValues() (all storage.Channels) {
	for c := range m.Channels {
		all = append(all, m.values(c))
	}
	return all
}

// applyOpacity takes away any fourth channel.
func (m *Image) applyOpacity() error {
	if len(m.Channels) != 4 {
		return nil
	}
	opacity := m.values(3)
	m.Channels = m.Channels[:3]
	return m.allValues().HideTransparent(opacity)
}

func (m *Image) mergeEqualColours() {
	if len(m.Channels) == 3 && floats.Same(m.values(0), m.values(1)) && floats.Same(m.values(0), m.values(2)) {
		m.Channels = slices.Clone(m.Channels[:1])
	}
}

func (m *Image) check() error {
	if m == nil || len(m.Channels) != 1 && len(m.Channels) != 3 {
		return errors.New("an image needs one channel or three")
	}
	if slices.ContainsFunc(m.Channels, func(c *mat.Dense) bool { return c == nil || c.IsEmpty() }) {
		return errors.New("an image has an empty channel")
	}
	rows, cols := m.Dims()
	for _, channel := range m.Channels {
		if r, c := channel.Dims(); r != rows || c != cols {
			return fmt.Errorf("an image has channels of %d×%d and of %d×%d", rows, cols, r, c)
		}
	}
	if rows%max(1, m.Planes) != 0 {
		return fmt.Errorf("an image of %d rows cannot hold %d planes", rows, m.Planes)
	}
	return nil
}

// interleaved yields each row's samples by column and channel, in a slice that it uses again.
func (m *Image) interleaved(yield func([]float64) bool) {
	rows, cols := m.Dims()
	row := make([]float64, cols*len(m.Channels))
	for i := range rows {
		for c, channel := range m.Channels {
			for j, x := range channel.RawRowView(i) {
				row[j*len(m.Channels)+c] = x
			}
		}
		if !yield(row) {
			return
		}
	}
}

// imageOf takes the values of a box as they are.
func imageOf(channels storage.Channels, b Box, depth int) *Image {
	s := b.shape(len(channels))
	m := &Image{Depth: depth, Planes: s.Planes}
	for _, values := range channels {
		m.Channels = append(m.Channels, mat.NewDense(s.planes()*s.Rows, s.Cols, values))
	}
	return m
}
