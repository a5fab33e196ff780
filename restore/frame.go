package restore

import (
	"fmt"

	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
)

// A frame is where a fit's arrays lie. It outlasts the fit's observations.
type frame struct {
	// shape is that of the results.
	shape imageio.Shape
	bin   int
	// held and core are as in Part.
	held, core box.Box
	volume     bool
}

func (f *Fit) frame() frame {
	observed := picture.ShapeOf(f.Observed)
	all := box.Sized(picture.Size(observed))
	fr := frame{picture.FinerShape(observed, f.bin()), f.bin(), all, all, f.Aspect != 0}
	if f.Part != nil {
		fr.held, fr.core = picture.Box(f.Part.Held), picture.Box(f.Part.Core)
	}
	return fr
}

// origin returns the first pixel of the results, in those of the whole picture.
func (fr frame) origin() box.Point { return picture.Finer(fr.held.Min(), fr.bin) }

// observation returns the place of one whose row is counted on through the planes.
func (fr frame) observation(row, col int) box.Point {
	return fr.held.Min().Add(box.Pt(col, row%fr.held.Dy(), row/fr.held.Dy()))
}

// pixel returns the place of one of the results' values, by its index.
func (fr frame) pixel(index int) box.Point {
	size := picture.Size(fr.shape)
	return fr.origin().Add(size.Place(index % size.Count()))
}

func (fr frame) name(p box.Point) Place { return Place{p.Z, p.Y, p.X, fr.volume} }

// A Place is a pixel, counted from 0.
type Place struct {
	Plane, Row, Col int
	// Volume says whether the picture has planes.
	Volume bool
}

// String returns words such as "row 3, column 4".
func (p Place) String() string {
	if p.Volume {
		return fmt.Sprintf("plane %d, row %d, column %d", p.Plane, p.Row, p.Col)
	}
	return fmt.Sprintf("row %d, column %d", p.Row, p.Col)
}
