package imageio

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"gonum.org/v1/gonum/mat"
)

// A Stack is an image that is written a strip at a time, so that it need never be held whole.
type Stack struct {
	Header
	// Strip returns a flat image of one or more of a plane's rows, from the first on, with the header's columns and channels.
	// Both count from 0. The image is not used after the next call. TIFF and FITS ask for each strip once for each colour.
	Strip func(plane, first int) (*Image, error)
}

// writeWhole writes an image as the stack of its planes.
func writeWhole(w io.Writer, m *Image, write func(Stack, io.Writer) error) error {
	if err := m.check(); err != nil {
		return err
	}
	return write(Stack{Header: Header{m.shape(), m.Metadata}, Strip: func(k, _ int) (*Image, error) { return m.plane(k), nil }}, w)
}

func (s Stack) check() error {
	if s.Strip == nil || s.Shape.Channels != 1 && s.Shape.Channels != 3 {
		return errors.New("a stack needs strips, of one channel or three")
	}
	return s.Shape.checkSides()
}

// eachPlane visits the strips of all the planes in order, until there is an error.
func (s Stack) eachPlane(visit func(*Image) error) (err error) {
	for k := 0; k < s.Shape.planes() && err == nil; k++ {
		err = s.eachStrip(k, visit)
	}
	return err
}

func (s Stack) eachStrip(k int, visit func(*Image) error) error {
	for first := 0; first < s.Shape.Rows; {
		m, err := s.Strip(k, first)
		if err == nil {
			err = m.check()
		}
		if err != nil {
			return err
		}
		want := s.Shape.stacked(1)
		want.Rows = min(m.shape().Rows, want.Rows-first)
		if m.shape() != want {
			return fmt.Errorf("plane %d has the shape %+v, and its stack %+v", k, m.shape(), s.Shape)
		}
		if err := visit(m); err != nil {
			return err
		}
		first += want.Rows
	}
	return nil
}

// eachPage visits the strips of each plane once for each channel.
func (s Stack) eachPage(visit func(*mat.Dense) error) (err error) {
	for page := 0; page < s.Shape.planes()*s.Shape.Channels && err == nil; page++ {
		err = s.eachStrip(page/s.Shape.Channels, func(m *Image) error { return visit(m.Channels[page%s.Shape.Channels]) })
	}
	return err
}

// writeChannel writes the values by rows.
func writeChannel(w *bufio.Writer, channel *mat.Dense, encode func([]byte, float64) []byte) error {
	var line []byte
	for i := range channel.RawMatrix().Rows {
		line = line[:0]
		for _, x := range channel.RawRowView(i) {
			line = encode(line, x)
		}
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}
