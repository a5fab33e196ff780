package imageio

import (
	"cmp"
	"fmt"

	"example.com/carom/imageio/internal/storage"
)

// A Shape is the size of an image, with any channel of opacity counted in.
type Shape struct {
	// Rows are those of one plane.
	Rows, Cols, Channels int
	// Planes is above 1 for a stack. This package gives 0 for a flat image, and takes 1 too.
	Planes int
}

func (s Shape) planes() int { return max(1, s.Planes) }

// stacked returns the shape with so many planes.
func (s Shape) stacked(planes int) Shape {
	if s.Planes = planes; planes == 1 {
		s.Planes = 0
	}
	return s
}

func (s Shape) pixels() float64 { return float64(s.planes()) * float64(s.Rows) * float64(s.Cols) }

func (s Shape) size() string {
	if s.Planes > 1 {
		return fmt.Sprintf("%d×%d×%d", s.Planes, s.Rows, s.Cols)
	}
	return fmt.Sprintf("%d×%d", s.Rows, s.Cols)
}

func (s Shape) check() error { return storage.CheckSize(s.planes(), s.Rows, s.Cols) }

func (s Shape) checkSides() error { return storage.CheckSides(s.planes(), s.Rows, s.Cols) }

// A Box is a part of an image. The zero value is the whole.
type Box struct {
	// Plane, Row and Col are the first ones, counting from 0.
	Plane, Row, Col int
	// Planes, Rows and Cols say how many. Zero takes all the rest.
	Planes, Rows, Cols int
}

// in returns the box with its lengths filled in.
func (b Box) in(s Shape) (Box, error) {
	inside := true
	fit := func(first, length, most int) int {
		length = cmp.Or(length, most-first)
		inside = inside && first >= 0 && length >= 1 && length <= most-first
		return length
	}
	b.Planes, b.Rows, b.Cols = fit(b.Plane, b.Planes, s.planes()), fit(b.Row, b.Rows, s.Rows), fit(b.Col, b.Cols, s.Cols)
	if !inside {
		return b, fmt.Errorf("it is %s, so the box %+v does not lie within it", s.size(), b)
	}
	return b, nil
}

func (b Box) shape(channels int) Shape {
	return Shape{Rows: b.Rows, Cols: b.Cols, Channels: channels}.stacked(b.Planes)
}

func (s Shape) whole() Box { return Box{Planes: s.planes(), Rows: s.Rows, Cols: s.Cols} }
