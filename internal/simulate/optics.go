// Package simulate is the forward model: it blurs a sharp picture, and records it with noise.
package simulate

import (
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/internal/fitsheader"
	"example.com/carom/internal/picture"
)

// Optics take a picture to the light that a sensor's cells get.
type Optics struct {
	PSF      *imageio.Image
	Boundary blur.Boundary
	// Bin pixels of the picture span a cell.
	Bin int
}

// Grid returns where the cells lie in the sharp picture.
func (o Optics) Grid() fitsheader.Grid {
	grid := fitsheader.Grid{Zoom: 1 / float64(o.Bin)}
	if k := picture.ShapeOf(o.PSF); o.Boundary == blur.Free {
		grid.Origin = []float64{float64((k.Cols - 1) / 2), float64((k.Rows - 1) / 2), float64((max(1, k.Planes) - 1) / 2)}
	}
	return grid
}

// Blur replaces a picture's channels one at a time, to save memory.
func (o Optics) Blur(m *imageio.Image) error {
	planes, taps := max(1, m.Planes), max(1, o.PSF.Planes)
	if o.Boundary == blur.Free {
		m.Planes = planes - taps + 1
	}
	for i, sharp := range m.Channels {
		psf, err := blur.NewVolumePSF(o.PSF.Channels[i%len(o.PSF.Channels)], taps)
		if err == nil {
			m.Channels[i], err = psf.ApplyVolume(sharp, planes, o.Boundary)
		}
		if err == nil && o.Bin > 1 {
			m.Channels[i], err = o.bin(m.Channels[i], max(1, m.Planes))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// bin leaves out the last rows and columns if they fill no cell, which a periodic picture cannot spare.
func (o Optics) bin(blurred *mat.Dense, planes int) (*mat.Dense, error) {
	lines, cols := blurred.Dims()
	rows, side := lines/planes, o.Bin
	if o.Boundary == blur.Periodic && rows%side+cols%side > 0 || min(rows, cols) < side {
		return blur.Bin(blurred.Slice(0, rows, 0, cols), side) // which says what is wrong
	}
	kept := rows - rows%side
	for line := range planes * kept {
		copy(blurred.RawRowView(line), blurred.RawRowView(line/kept*rows+line%kept))
	}
	return blur.Bin(blurred.Slice(0, planes*kept, 0, cols-cols%side), side)
}
