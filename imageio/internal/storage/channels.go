package storage

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// MostPixels is the most that are read at once, 16384×16384. A file may hold more, to be read a part at a time.
const MostPixels = 1 << 28

// CheckSize refuses an image that cannot be held.
func CheckSize(planes, rows, cols int) error {
	size := fmt.Sprintf("%d×%d", rows, cols)
	if rows < 1 || cols < 1 {
		return fmt.Errorf("it has no pixels: its size is %s", size)
	}
	if planes > 1 {
		size = fmt.Sprintf("%d×%s", planes, size)
	}
	if float64(planes)*float64(rows)*float64(cols) > MostPixels {
		return fmt.Errorf("it is %s, above the limit of %d pixels: crop it", size, MostPixels)
	}
	return nil
}

// CheckSides refuses an image that cannot even be read in parts.
func CheckSides(planes, rows, cols int) error {
	if min(rows, cols) < 1 || max(rows, cols) > MostPixels {
		return CheckSize(planes, rows, cols)
	}
	return nil
}

// ErrExtraChannels is returned for channels that may hold measurements.
var ErrExtraChannels = errors.New("it has more channels than its colours, and they do not look like opacity")

// Channels are the values of an image, each channel's by rows.
type Channels [][]float64

// NewChannels returns channels of so many pixels, all of one value.
func NewChannels(channels, pixels int, x float64) Channels {
	m := make(Channels, channels)
	for c := range m {
		m[c] = slices.Repeat([]float64{x}, pixels)
	}
	return m
}

// Change replaces each value of a channel.
func (m Channels) Change(channel int, to func(float64) float64) {
	for at, x := range m[channel] {
		m[channel][at] = to(x)
	}
}

// HideTransparent makes the pixels of no opacity missing.
func (m Channels) HideTransparent(opacity []float64) error {
	if !slices.ContainsFunc(opacity, func(a float64) bool { return a != 0 }) {
		return errors.New("every pixel is fully transparent, so there is nothing to see")
	}
	for c := range m {
		for at, a := range opacity {
			if a == 0 {
				m[c][at] = math.NaN()
			}
		}
	}
	return nil
}

// EndsInOpacity reports whether the last channel is level, or has the form of a cut-out: clear or
// opaque, with few pixels in between. No colour exceeds the value that stands for opaque.
func (m Channels) EndsInOpacity() bool {
	last := len(m) - 1
	opaque, full, partial := floats.Max(m[last]), 0, 0
	for _, a := range m[last] {
		if a == opaque {
			full++
		} else if a != 0 {
			partial++
		}
	}
	if full == len(m[last]) {
		return opaque > 0
	}
	for c := range last {
		if floats.Max(m[c]) > opaque {
			return false
		}
	}
	return slices.Contains([]float64{1, 1<<8 - 1, 1<<16 - 1}, opaque) && full >= 4*partial
}

// Product returns how many values lie along some axes. No axes hold none.
func Product(axes []int) float64 {
	n := float64(min(1, len(axes)))
	for _, length := range axes {
		n *= float64(length)
	}
	return n
}
