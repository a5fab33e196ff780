package picture

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
)

// A Curve is how brightness rises from black to white.
type Curve string

// Asinh is linear near black and logarithmic above, as astronomers show stars.
const (
	Linear Curve = "linear"
	Asinh  Curve = "asinh"
)

// CurveFor returns Asinh for a few bright points on a dark sky, which a linear picture would show as black.
// A picture of 8 bits was made to be looked at as it is.
func CurveFor(m *imageio.Image) Curve {
	values := SampleOf(m)
	if m.Depth == 8 || len(values) == 0 {
		return Linear
	}
	sky := values.Quantile(skyShare)
	height := Span(m, 0)[1] - sky
	// The second test keeps the shades of a bright object that covers a few per cent of a dark frame.
	if values.Quantile(0.9)-sky < height/25 && values.Quantile(0.99)-sky < height/4 {
		return Asinh
	}
	return Linear
}

// skyShare of the pixels are black under Asinh, so that a dark ring round a star does not turn the sky grey.
const skyShare = 0.1

// A Stretch turns values into brightness.
type Stretch struct {
	Range Range
	// Softening is the height above black at which an asinh turns from linear to logarithmic. Zero is linear throughout.
	Softening float64
}

// AsinhStretch runs from the sky to the brightest pixel, and softens at the sky's own spread, which stays dark.
// It ignores a rim of so many pixels, or of a quarter of the image if that is less.
func AsinhStretch(m *imageio.Image, rim int) Stretch {
	const deepest = 1e-5 // of the range, for a sky that is all but even
	rows, cols := m.Dims()
	top, left, inner := min(rim, rows/4), min(rim, cols/4), new(imageio.Image)
	for _, channel := range m.Channels {
		inner.Channels = append(inner.Channels, channel.Slice(top, rows-top, left, cols-left).(*mat.Dense))
	}
	values, r := SampleOf(inner), Span(inner, 0)
	if len(values) == 0 {
		return Stretch{Range: r}
	}
	r[0] = values.Quantile(skyShare)
	return Stretch{r, max(values.Quantile(0.75)-r[0], deepest*(r[1]-r[0]))}
}

// Share returns where x lies, from 0 at black to 1 at white.
func (s Stretch) Share(x float64) float64 {
	if s.Softening == 0 {
		return s.Range.Share(x)
	}
	return math.Asinh((x-s.Range[0])/s.Softening) / s.depth()
}

// Middle returns the value whose share is a half.
func (s Stretch) Middle() float64 {
	if s.Softening == 0 {
		return (s.Range[0] + s.Range[1]) / 2
	}
	return s.Range[0] + s.Softening*math.Sinh(s.depth()/2)
}

func (s Stretch) depth() float64 { return math.Asinh((s.Range[1] - s.Range[0]) / s.Softening) }

// Apply gives an image of so many bits.
func (s Stretch) Apply(m *imageio.Image, bits int) *imageio.Image {
	out := Mapped(m, func(_, _, _ int, x float64) float64 { return s.Share(x) * float64(int(1)<<bits-1) })
	out.Depth, out.Planes = bits, 0
	return out
}

// ForWidths returns the stretch for a map of uncertainty. Among stars, the rim of a free boundary would outshine the rest.
func (c Curve) ForWidths(m *imageio.Image, rim int) Stretch {
	if c == Asinh {
		return AsinhStretch(m, rim)
	}
	return Stretch{Range: Span(m, 0.002)}
}
