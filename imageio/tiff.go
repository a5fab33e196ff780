package imageio

import (
	"bufio"
	"encoding/binary"
	"errors"
	"image"
	"io"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio/internal/tiff"
)

// ErrCalibration is returned for a TIFF with a calibration that cannot be applied. Options.Stored reads it without.
var ErrCalibration = tiff.ErrCalibration

func openTIFF(s source) (sets []dataset, _ error) {
	options := tiff.Options{
		Name: s.name, Volume: s.Volume, OneChannel: s.Channel > 0, Outer: s.outerAxis(), Extra: tiff.Extra(s.Extra), Stored: s.Stored,
	}
	all, err := tiff.Open(s.File, options)
	if errors.Is(err, tiff.ErrRaw) {
		err = cameraRaw.refusal()
	}
	for _, series := range all {
		d := dataset{names: series.Names, axes: series.Axes, open: func(n int) (*page, error) {
			p, err := series.Open(n)
			if err != nil {
				return nil, err
			}
			return tiffPage(p, tiffVoxel(series.Voxel)), nil
		}}
		if series.Colour {
			d = d.inColour()
		}
		sets = append(sets, d)
	}
	return nameUniquely(sets), err
}

// tiffVoxel doubts an implied depth that is out of all proportion to the pixels, as 1 nm is to 65 nm: 1 is also ImageJ's default.
func tiffVoxel(stated tiff.Voxel) Voxel {
	const leastAspect, mostAspect = 0.1, 100
	v := newVoxel(stated.Width, stated.Height, stated.Depth)
	if stated.DepthImplied && (v.Depth < leastAspect*v.Width || v.Depth > mostAspect*v.Width) {
		v.Depth = 0
	}
	return v
}

// tiffPage turns a page upright.
func tiffPage(p *tiff.Page, voxel Voxel) *page {
	if transposes(p.Orientation) {
		voxel.Width, voxel.Height = voxel.Height, voxel.Width
	}
	stored := Shape{Rows: p.Rows, Cols: p.Cols, Channels: p.Channels}
	opened := &page{
		shape: stored.oriented(p.Orientation), opacity: p.Opacity, leastBytes: p.LeastBytes,
		metadata: func() Metadata { return Metadata{Voxel: voxel}.withProfile(p.Profile(mostProfileBytes + 1)) },
	}
	if !p.Opacity && !p.Masked && p.Orientation == upright {
		opened.reach = partOfPage
	}
	opened.read = func(b Box) (*Image, error) {
		if p.Orientation != upright {
			b = stored.whole()
		}
		channels, depth, err := p.Read(image.Rect(b.Col, b.Row, b.Col+b.Cols, b.Row+b.Rows))
		if err != nil {
			return nil, err
		}
		return imageOf(channels, b, depth).orient(p.Orientation), nil
	}
	return opened
}

// WriteTIFF writes 32-bit floats without compression, as ImageJ does, with the voxel's size. ImageJ has no RGB
// of floats, so colours are the three channels of a composite. As in ImageJ, a file of over 4 GiB lists only its first plane.
func WriteTIFF(w io.Writer, m *Image) error { return writeWhole(w, m, Stack.WriteTIFF) }

// WriteTIFF writes the same file as the function of that name would of the whole image.
func (s Stack) WriteTIFF(w io.Writer) error {
	if err := s.check(); err != nil {
		return err
	}
	v := s.Metadata.Voxel.In(s.Metadata.Voxel.Unit)
	stack := tiff.Stack{
		Planes: s.Shape.planes(), Rows: s.Shape.Rows, Cols: s.Shape.Cols, Channels: s.Shape.Channels,
		Width: v.Width, Height: v.Height, Depth: v.Depth, Unit: v.Unit,
	}
	encode := func(b []byte, x float64) []byte {
		return binary.LittleEndian.AppendUint32(b, math.Float32bits(float32(x)))
	}
	return stack.Write(w, func(b *bufio.Writer) error {
		return s.eachPage(func(channel *mat.Dense) error { return writeChannel(b, channel, encode) })
	})
}
