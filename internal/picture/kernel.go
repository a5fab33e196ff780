package picture

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imageio"
)

// Kernel lays PSFs out at one size, with their centres together. For a grey picture, it takes their mean.
func Kernel(channels int, psfs []*blur.PSF) *imageio.Image {
	var planes, rows, cols int
	for _, psf := range psfs {
		depth, height, width := psf.Size()
		planes, rows, cols = max(planes, depth), max(rows, height), max(cols, width)
	}
	kernel := new(imageio.Image)
	if planes > 1 {
		kernel.Planes = planes
	}
	for c, psf := range psfs {
		if c < channels {
			kernel.Channels = append(kernel.Channels, mat.NewDense(planes*rows, cols, nil))
		}
		depth, height, width := psf.Size()
		front, top, left := planes/2-depth/2, rows/2-height/2, cols/2-width/2
		for line := range depth * height {
			place := kernel.Channels[c%channels].RawRowView((front+line/height)*rows + top + line%height)
			floats.Add(place[left:][:width], mat.Row(nil, line, psf))
		}
	}
	return kernel
}
