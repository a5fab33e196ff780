package imageio

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"gonum.org/v1/gonum/mat"
)

// A Stack is an image that is written a plane at a time, so that it need never be held whole.
type Stack struct {
	Header
	// Plane returns a flat image of the header's rows, columns and channels, which is not used after the next call.
	// The planes are asked for in order, counting from 0. FITS goes through them once for each colour.
	Plane func(k int) (*Image, error)
}

// writeWhole writes an image as the stack of its planes.
func writeWhole(w io.Writer, m *Image, write func(Stack, io.Writer) error) error {
	if err := m.check(); err != nil {
		return err
	}
	return write(Stack{Header{m.shape(), m.Metadata}, func(k int) (*Image, error) { return m.plane(k), nil }}, w)
}

func (s Stack) check() error {
	if s.Plane == nil || s.Shape.Channels != 1 && s.Shape.Channels != 3 {
		return errors.New("a stack needs planes, of one channel or three")
	}
	return s.Shape.checkSides()
}

// eachPlane visits the planes in order, until there is an error.
func (s Stack) eachPlane(visit func(*Image) error) error {
	for k := range s.Shape.planes() {
		m, err := s.Plane(k)
		if err == nil {
			err = m.check()
		}
		if err == nil && m.shape() != s.Shape.stacked(1) {
			err = fmt.Errorf("plane %d has the shape %+v, and its stack %+v", k, m.shape(), s.Shape)
		}
		if err == nil {
			err = visit(m)
		}
		if err != nil {
			return err
		}
	}
	return nil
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
