package imageio

import "example.com/carom/imageio/internal/storage"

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
var ErrExtraChannels = storage.ErrExtraChannels
