package tiff

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/carom/imageio/internal/storage"
)

// noData returns the test for GDAL's no-data value, or nil if there is none.
func (r *raster) noData() func(float64) bool {
	text := strings.Trim(string(r.raw(tagNoData, 64)), " \x00")
	if text == "" {
		return nil
	}
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if lower := strings.ToLower(text); strings.Contains(lower, "nan") || strings.Contains(lower, "#ind") {
		value, err = math.NaN(), nil // as C libraries spell it
	}
	if err != nil {
		r.fail(fmt.Errorf("its no-data value %q is not a number: set it again with gdal_edit", text))
	}
	tolerance := 0.0 // the text may have more digits than the samples
	switch {
	case r.kind != storage.Float || math.IsInf(value, 0):
	case math.Abs(value) > 1e38: // or fewer, for the largest floats
		tolerance = 1e-5 * math.Abs(value)
	case r.bits == 32:
		value = float64(float32(value))
	case r.bits == 16:
		tolerance = 0x1p-11 * math.Abs(value)
	}
	return func(x float64) bool { return x == value || math.Abs(x-value) <= tolerance }
}

// top returns the stored value of white, and of full opacity.
func (r *raster) top() float64 {
	switch r.kind {
	case storage.Unsigned:
		return math.Ldexp(1, r.bits) - 1
	case storage.Signed:
		return math.Ldexp(1, r.bits-1) - 1
	}
	return 1
}

// isLiteral reports whether the stored numbers are meant. ImageJ's tables are only
// for display, and tifffile marks an array of booleans as white at zero.
func (r *raster) isLiteral() bool {
	return r.Stored || r.imageJ != "" || r.bits == 1 && strings.HasPrefix(r.description(), `{"shape"`)
}

func (r *raster) usesPalette() bool {
	return r.photometric == palette && r.sample == 0 && !r.isLiteral()
}

// interpret turns stored samples into brightness.
func (r *raster) interpret(m storage.Channels) (_ storage.Channels, depth int, err error) {
	if m, err = r.applyOpacity(m); err != nil {
		return nil, 0, err
	}
	small := r.kind == storage.Unsigned && r.bits <= 16
	if small {
		depth = (r.bits + 7) / 8 * 8
	}
	switch {
	case r.usesPalette():
		m, err = r.lookUp(m[0])
		return m, 8, err
	case r.photometric == whiteIsZero && !r.isLiteral():
		r.invert(m)
	}
	if r.bits < 8 {
		scale := 255 / r.top()
		for c := range m {
			m.Change(c, func(x float64) float64 { return x * scale })
		}
	}
	if r.Stored || !small || len(m) > 1 { // ImageJ calibrates nothing else
		return m, depth, nil
	}
	calibrate, err := r.imageJ.calibration()
	if calibrate != nil {
		m.Change(0, calibrate)
		depth = 0
	}
	return m, depth, err
}

// applyOpacity takes away the channel after the colours, if one was read.
func (r *raster) applyOpacity(m storage.Channels) (storage.Channels, error) {
	last := len(m) - 1
	if last != r.colours() {
		return m, nil
	}
	opacity := m[last]
	switch kind := r.value(tagExtraSamples, unspecified); {
	case kind == premultiplied && r.photometric != palette:
		top := r.top()
		for c := range last {
			for at, a := range opacity {
				m[c][at] *= top / a
			}
		}
	case r.Extra == ExtraOpacity:
	case kind == unspecified: // if it is level, it is only padding
		if slices.Min(opacity) != slices.Max(opacity) {
			return nil, storage.ErrExtraChannels
		}
		return m[:last], nil
	case last == 3 && !m.EndsInOpacity():
		return nil, storage.ErrExtraChannels
	}
	return m[:last], m[:last].HideTransparent(opacity)
}

// invert mirrors the range of the samples' type.
func (r *raster) invert(m storage.Channels) {
	ends := map[storage.Kind]float64{storage.Unsigned: r.top(), storage.Signed: -1, storage.Float: 0}[r.kind] // the least value plus the greatest
	m.Change(0, func(x float64) float64 { return ends - x })
}

func (r *raster) lookUp(indices []float64) (storage.Channels, error) {
	entries := 1 << r.bits
	table := r.list(tagColorMap, 3*entries)
	if len(table) < 3*entries {
		return nil, errors.New("its palette is missing or short")
	}
	m := storage.NewChannels(3, len(indices), math.NaN())
	for c := range m {
		for at, index := range indices {
			if !math.IsNaN(index) {
				m[c][at] = float64(table[c*entries+int(index)] >> 8)
			}
		}
	}
	return m, nil
}
