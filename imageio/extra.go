package imageio

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Extra says what the channels beyond red, green and blue are, in a TIFF or .npy file. Array
// libraries mark any fourth channel as opacity, so the file's word does not settle it.
type Extra uint8

const (
	// ExtraAuto takes a fourth channel for opacity if it looks like it. Any other gives ErrExtraChannels.
	ExtraAuto Extra = iota
	// ExtraOpacity takes the fourth channel for opacity, and leaves out any after it.
	ExtraOpacity
	// ExtraPages makes every channel a grey page of its own, the first three included.
	ExtraPages
	// ExtraIgnore reads the colours alone.
	ExtraIgnore
)

// ErrExtraChannels is returned for channels that may hold measurements. Options.Extra settles it.
var ErrExtraChannels = errors.New("it has more channels than its colours, and they do not look like opacity")

// endsInOpacity reports whether the last channel is level, or has the form of a cut-out: clear or
// opaque, with few pixels in between. No colour exceeds the value that stands for opaque.
func (m *Image) endsInOpacity() bool {
	last := len(m.Channels) - 1
	opaque, full, partial := floats.Max(m.values(last)), 0, 0
	for _, a := range m.values(last) {
		if a == opaque {
			full++
		} else if a != 0 {
			partial++
		}
	}
	if full == len(m.values(last)) {
		return opaque > 0
	}
	for c := range last {
		if floats.Max(m.values(c)) > opaque {
			return false
		}
	}
	return slices.Contains([]float64{1, 1<<8 - 1, 1<<16 - 1}, opaque) && full >= 4*partial
}
