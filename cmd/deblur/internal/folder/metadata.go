package folder

import (
	"example.com/carom/imageio"
	"example.com/carom/internal/fitsheader"
)

// Regridded returns what still holds of a picture's metadata once it has new values, on another grid.
func Regridded(m imageio.Metadata, g fitsheader.Grid) imageio.Metadata {
	m.Cards = fitsheader.Header(m.Cards).Derived().On(g)
	m.Voxel.Width, m.Voxel.Height = m.Voxel.Width/g.Zoom, m.Voxel.Height/g.Zoom
	return m
}
