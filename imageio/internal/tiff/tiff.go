// Package tiff reads TIFF and BigTIFF, with the stacks of ImageJ, OME, MetaMorph and tifffile, and writes ImageJ's stacks of floats.
//
// A file is a chain of directories. Open groups them into series, each of which lays pages out along axes.
package tiff

import (
	"example.com/carom/imageio/internal/storage"
)

// Options says how to read.
type Options struct {
	// Name is that of the file, without its folder, if it is known.
	Name string
	// Volume says that planes are wanted, and OneChannel that a channel will be picked.
	Volume, OneChannel bool
	// Outer is what an unnamed axis beyond the planes is taken for.
	Outer storage.AxisKind
	Extra Extra
	// Stored keeps the numbers from a palette, a calibration, and being inverted if white is zero.
	Stored bool
}

// Extra says what the samples beyond the colours are.
type Extra uint8

// These are imageio's constants of the same names.
const (
	ExtraAuto Extra = iota
	ExtraOpacity
	ExtraPages
	ExtraIgnore
)

// A Series is some pages of one size.
type Series struct {
	// Names are an OME image's name and number, or a number if the file has several series.
	Names []string
	Axes  storage.Axes
	// Colour is true if three channels are red, green and blue.
	Colour bool
	Voxel  Voxel
	Open   func(page int) (*Page, error)
}

// A Voxel is the distance from one column, row and plane to the next, as the file states it.
type Voxel struct {
	Width, Height, Depth storage.Measure
	// DepthImplied is true if ImageJ has left the depth out, as it does with one of 1.
	DepthImplied bool
}
