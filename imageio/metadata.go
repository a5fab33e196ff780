package imageio

import (
	"math"
	"strings"

	"example.com/carom/imageio/internal/storage"
	"example.com/carom/internal/fitsheader"
)

// Metadata is what a file says of its picture, beside the numbers. Each writer keeps what its format has room for.
type Metadata struct {
	// Voxel is zero unless the file states a size in the specimen or on the sky.
	Voxel Voxel `json:"voxel,omitzero"`
	// Cards are the lines of a FITS header, but for those that say how the data are stored. EXTNAME is read, and not written.
	Cards []string `json:"cards,omitzero"`
	// BottomUp is true for FITS, whose viewers show the first row at the bottom, unless its ROWORDER is TOP-DOWN. The rows are not turned.
	BottomUp bool `json:"bottom_up,omitzero"`
	// Profile is an ICC colour profile.
	Profile []byte `json:"profile,omitzero"`
	// Encoded is true if the values are gamma-encoded for display, and so not in proportion to the
	// light: in a JPEG, and where a tag or the profile says so.
	Encoded bool `json:"encoded,omitzero"`
}

// A Voxel is the distance from one column, row and plane to the next. One that is not known is zero.
type Voxel struct {
	Width  float64 `json:"width,omitzero"`
	Height float64 `json:"height,omitzero"`
	Depth  float64 `json:"depth,omitzero"`
	// Unit is spelt as in the file, such as "micron", "nm" or "deg".
	Unit string `json:"unit,omitzero"`
}

// lengths are in micrometres, and angles in degrees.
var (
	lengths = map[string]float64{
		"µm": 1, "μm": 1, "um": 1, "micron": 1, "microns": 1, "micrometer": 1, "micrometre": 1,
		"pm": 1e-6, "å": 1e-4, "ångström": 1e-4, "angstrom": 1e-4, "nm": 1e-3, "nanometer": 1e-3, "nanometre": 1e-3,
		"mm": 1e3, "millimeter": 1e3, "millimetre": 1e3, "cm": 1e4, "m": 1e6, "meter": 1e6, "metre": 1e6, "in": 25400, "inch": 25400,
	}
	angles = map[string]float64{
		"deg": 1, "degree": 1, "degrees": 1, "arcmin": 1.0 / 60, "arcsec": 1.0 / 3600, "mas": 1 / 3.6e6, "rad": 180 / math.Pi,
	}
)

// convert returns a size in another unit, or 0 if the two cannot be compared.
func convert(size float64, from, to string) float64 {
	if !(size > 0) || math.IsInf(size, 0) {
		return 0
	}
	if from, to = strings.ToLower(from), strings.ToLower(to); from == to || lengths[from] > 0 && lengths[from] == lengths[to] {
		return size
	}
	for _, units := range []map[string]float64{lengths, angles} {
		if units[from] > 0 && units[to] > 0 {
			return convert(size*units[from]/units[to], to, to) // unless it has overflowed
		}
	}
	return 0
}

// In returns the voxel in another unit of length or of angle, such as "um". Its sizes are zero if it cannot be converted.
func (v Voxel) In(unit string) Voxel {
	return Voxel{convert(v.Width, v.Unit, unit), convert(v.Height, v.Unit, unit), convert(v.Depth, v.Unit, unit), unit}
}

// newVoxel takes the unit of the width.
func newVoxel(width, height, depth storage.Measure) Voxel {
	const longestUnit = 32
	unit := width.Unit
	v := Voxel{convert(width.Size, unit, unit), convert(height.Size, height.Unit, unit), convert(depth.Size, depth.Unit, unit), unit}
	if v.Width == 0 || v.Height == 0 || unit == "" || len(unit) > longestUnit || strings.HasPrefix(strings.ToLower(unit), "pix") {
		return Voxel{}
	}
	return v
}

// within returns the metadata of a part that begins so many pixels along each axis, the columns' first.
func (m Metadata) within(origin ...int) Metadata {
	grid := fitsheader.Grid{Zoom: 1}
	for _, n := range origin {
		grid.Origin = append(grid.Origin, float64(n))
	}
	m.Cards = fitsheader.Header(m.Cards).On(grid)
	return m
}
