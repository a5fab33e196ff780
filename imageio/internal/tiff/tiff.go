// Package tiff reads TIFF and BigTIFF, with the stacks of ImageJ, OME, MetaMorph and tifffile, and writes ImageJ's stacks of floats.
//
// A file is a chain of directories. Open groups them into series, each of which lays pages out along axes.
package tiff

import "slices"

// Options says how to read.
type Options struct {
	// Name is that of the file, without its folder, if it is known.
	Name string
	// Volume says that planes are wanted, and OneChannel that a channel will be picked.
	Volume, OneChannel bool
	// Outer is what an unnamed axis beyond the planes is taken for.
	Outer AxisKind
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
	// Axes begin with the one that changes from each page to the next.
	Axes []Axis
	// Colour is true if three channels are red, green and blue.
	Colour bool
	Voxel  Voxel
	Open   func(page int) (*Page, error)
}

// An Axis is one along which pages lie.
type Axis struct {
	Kind   AxisKind
	Length int
}

// An AxisKind is what changes along an axis.
type AxisKind uint8

// Of an UnknownAxis the file gives no usable account.
const (
	PlaneAxis AxisKind = iota
	ChannelAxis
	TimeAxis
	UnknownAxis
)

// length returns how many pages lie along the axes of some kinds.
func (s Series) length(kinds ...AxisKind) int {
	n := 1
	for _, a := range s.Axes {
		if slices.Contains(kinds, a.Kind) {
			n *= a.Length
		}
	}
	return n
}

// A Voxel is the distance from one column, row and plane to the next, as the file states it.
type Voxel struct {
	Width, Height, Depth Measure
	// DepthImplied is true if ImageJ has left the depth out, as it does with one of 1.
	DepthImplied bool
}

// A Measure is a size with its unit.
type Measure struct {
	Size float64
	Unit string
}
