package imageio

import (
	"bufio"
	"io"

	"example.com/carom/imageio/internal/fits"
	"example.com/carom/imageio/internal/storage"
	"example.com/carom/internal/fitsheader"
)

// openFITS gives a dataset for every image, primary or extension.
func openFITS(s source) (sets []dataset, _ error) {
	entries, err := fits.List(s.File, fits.Options{Section: s.section, Volume: s.Volume})
	for _, e := range entries {
		d := dataset{names: e.Names, open: func(n int) (*page, error) { return fitsPage(e, n) }}
		for k := 2; k < len(e.Lengths); k++ {
			kind := storage.UnknownAxis
			switch {
			case e.Colour && k == len(e.Lengths)-1:
				kind = storage.ChannelAxis
			case k == 2:
				kind = storage.PlaneAxis
			case k == 3:
				kind = s.outerAxis()
			}
			d.axes = append(d.axes, storage.Axis{Kind: kind, Length: e.Lengths[k]})
		}
		if e.Colour && d.axes.Length(storage.ChannelAxis) == 3 && (s.Page == 0 || len(e.Lengths) > 3) { // the colours of a flat image are also its pages
			d = d.inColour()
		}
		sets = append(sets, d)
	}
	return nameUniquely(sets), err
}

func fitsPage(e fits.Entry, n int) (*page, error) {
	m, err := e.Open()
	if err != nil {
		return nil, err
	}
	corner, _ := m.Locate(n)
	return &page{
		shape: Shape{Rows: e.Lengths[1], Cols: e.Lengths[0], Channels: 1},
		reach: partOfStack, metadata: func() Metadata { return fitsMetadata(m.Cards()).within(corner...) },
		read: func(b Box) (*Image, error) {
			values, err := m.Read(n, storage.Box(b))
			return imageOf(values, b, m.Depth()), err
		},
	}, nil
}

func fitsMetadata(cards fitsheader.Header) Metadata {
	var steps [3]storage.Measure
	for k := range steps {
		steps[k].Size, steps[k].Unit = cards.Step(k + 1)
	}
	voxel := newVoxel(steps[0], steps[1], steps[2])
	if side := (storage.Measure{Size: cards.Number("PIXELSCL", 0), Unit: "arcsec"}); voxel == (Voxel{}) { // as simulators of PSFs give it
		voxel = newVoxel(side, side, storage.Measure{})
	}
	return Metadata{Voxel: voxel, Cards: cards, BottomUp: cards.RowOrder() != fitsheader.TopDown}
}

// WriteFITS writes 64-bit floats, with the rows in their order. A stack is a cube, and colour is a last axis
// of three. The header has the metadata's cards, and the voxel's size unless they place the pixels themselves.
func WriteFITS(w io.Writer, m *Image) error { return writeWhole(w, m, Stack.WriteFITS) }

// WriteFITS writes the same file as the function of that name would of the whole image.
func (s Stack) WriteFITS(w io.Writer) error {
	if err := s.check(); err != nil {
		return err
	}
	v := s.Metadata.Voxel.In(s.Metadata.Voxel.fitsUnit())
	cube := fits.Cube{
		Planes: s.Shape.planes(), Rows: s.Shape.Rows, Cols: s.Shape.Cols, Channels: s.Shape.Channels,
		Cards: s.Metadata.Cards, Steps: [3]float64{v.Width, v.Height, v.Depth}, Unit: v.Unit,
	}
	return cube.Write(w, func(b *bufio.Writer) (err error) {
		for c := 0; c < s.Shape.Channels && err == nil; c++ {
			err = s.eachPlane(func(m *Image) error { return writeChannel(b, m.Channels[c], fits.Encode) })
		}
		return err
	})
}

// fitsUnit returns the voxel's unit as the standard spells it, or millimetres for a length that the standard lacks.
func (v Voxel) fitsUnit() string {
	for _, unit := range []string{"pm", "Angstrom", "nm", "um", "cm", "m", "deg"} {
		if convert(1, v.Unit, unit) == 1 {
			return unit
		}
	}
	if convert(1, v.Unit, "mm") > 0 {
		return "mm"
	}
	return v.Unit
}
