package job

import (
	"fmt"
	"math"
	"path/filepath"

	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
)

// A layer is one array of a mosaic. It is read from the pieces' files a strip at a time, and never held whole.
type layer struct {
	*mosaic
	name string
	// bin pixels span an observation, and side of those a value.
	bin, side int
}

func (m *mosaic) fine(name string) layer { return layer{m, name, m.Bin(), 1} }

// onGrid returns the values that cover some observations.
func (l layer) onGrid(observed box.Box) box.Box {
	up := func(p box.Point) box.Point { return picture.Squares(picture.Finer(p, l.bin), l.side) }
	return box.Between(up(observed.Min()), up(observed.Max()))
}

func (l layer) size() box.Point { return l.onGrid(box.Sized(l.plan.Whole)).Size() }

func (l layer) shape() imageio.Shape { return picture.Shape(l.size(), l.Channels) }

// from reads a part of one piece's file.
func (l layer) from(t *pieceFolder, part box.Box) (*imageio.Image, error) {
	stored := l.onGrid(t.Piece.held())
	if l.side > 1 {
		stored = l.onGrid(t.Piece.core())
	}
	m, err := imageio.Read(filepath.Join(t.dir, l.name+".npy"), imageio.Options{Volume: stored.Dz() > 1, Box: picture.Part(part.Sub(stored.Min()))})
	if err != nil {
		return nil, fmt.Errorf("%w: deblur resume %s writes its results again", err, t.dir)
	}
	return m, nil
}

// strip returns some rows of a plane, from the first on.
func (l layer) strip(plane, first int) (*imageio.Image, error) {
	const mostValues = 1 << 17
	size := l.size()
	part := box.At(box.Pt(0, first, plane), box.Pt(size.X, min(size.Y-first, 1+mostValues/size.X), 1))
	strip := picture.Filled(picture.Shape(part.Size(), l.Channels), math.NaN())
	for _, t := range l.folders {
		if !t.hasResults() {
			continue
		}
		own := l.onGrid(t.Piece.core()).Intersect(part)
		if own.Empty() {
			continue
		}
		m, err := l.from(t, own)
		if err != nil {
			return nil, err
		}
		for c, values := range strip.Channels {
			for i := range own.Dy() {
				copy(values.RawRowView(own.Min().Y - first + i)[own.Min().X:], m.Channels[c%len(m.Channels)].RawRowView(i))
			}
		}
	}
	return strip, nil
}

// shrunk returns a plane, as the means of the values that are not missing in squares of some side.
func (l layer) shrunk(plane, side int) (*imageio.Image, error) {
	size := l.size()
	shape := picture.Shape(picture.Coarser(box.Pt(size.X, size.Y, 1), side), l.Channels)
	sums, counts := picture.Filled(shape, 0), picture.Filled(shape, 0)
	for first := 0; first < size.Y; {
		strip, err := l.strip(plane, first)
		if err != nil {
			return nil, err
		}
		rows, _ := strip.Dims()
		for c, values := range strip.Channels {
			for i := range rows {
				picture.AddToSquares(sums.Channels[c].RawRowView((first+i)/side), counts.Channels[c].RawRowView((first+i)/side), values.RawRowView(i), side)
			}
		}
		first += rows
	}
	for c, sum := range sums.Channels {
		sum.DivElem(sum, counts.Channels[c])
	}
	return sums, nil
}

// overview returns all the planes so.
func (l layer) overview(side int) (*imageio.Image, error) {
	size := picture.Coarser(l.size(), side)
	all := picture.Filled(picture.Shape(size, l.Channels), 0)
	for k := range size.Z {
		plane, err := l.shrunk(k, side)
		if err != nil {
			return nil, err
		}
		for c, values := range plane.Channels {
			copy(all.Channels[c].RawMatrix().Data[k*size.Y*size.X:], values.RawMatrix().Data)
		}
	}
	return all, nil
}

// projection is picture.Projection of the overview.
func (l layer) projection(side, rim int) (brightest *imageio.Image, _ error) {
	planes := l.size().Z
	for k := min(rim, planes/4); k < planes-min(rim, planes/4); k++ {
		plane, err := l.shrunk(k, side)
		if err != nil {
			return nil, err
		}
		for c := 0; brightest != nil && c < len(plane.Channels); c++ {
			plane.Channels[c].Apply(func(i, j int, x float64) float64 { return max(x, brightest.Channels[c].At(i, j)) }, plane.Channels[c])
		}
		brightest = plane
	}
	brightest.Depth = l.Depth
	return brightest, nil
}

// stack returns the layer as it is written.
func (l layer) stack(metadata imageio.Metadata) imageio.Stack {
	return imageio.Stack{Header: imageio.Header{Shape: l.shape(), Metadata: metadata}, Strip: l.strip}
}
