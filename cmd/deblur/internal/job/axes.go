package job

import (
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/region"
	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
)

func extent(s imageio.Shape) box.Point { return box.Pt(s.Cols, s.Rows, max(1, s.Planes)) }

func shapeOf(size box.Point, channels int) imageio.Shape {
	shape := imageio.Shape{Rows: size.Y, Cols: size.X, Channels: channels}
	if size.Z > 1 {
		shape.Planes = size.Z
	}
	return shape
}

// finer turns observations into upsampled pixels. Planes are never upsampled.
func finer(p box.Point, bin int) box.Point { return box.Pt(bin*p.X, bin*p.Y, p.Z) }

func finerBox(b box.Box, bin int) box.Box {
	return box.Between(finer(b.Min(), bin), finer(b.Max(), bin))
}

// coarser is the reverse, rounded up.
func coarser(p box.Point, bin int) box.Point { return box.Pt((p.X+bin-1)/bin, (p.Y+bin-1)/bin, p.Z) }

// binOf returns how much finer than the observations a map is.
func (s *Spec) binOf(name folder.MapName) int {
	if name.OfPrior() {
		return s.Bin()
	}
	return 1
}

// Part returns a box in the readers' terms.
func Part(b box.Box) imageio.Box {
	return imageio.Box{Plane: b.Min().Z, Row: b.Min().Y, Col: b.Min().X, Planes: b.Dz(), Rows: b.Dy(), Cols: b.Dx()}
}

// MapPart returns the part of a map that goes with one of the observations.
func (s *Spec) MapPart(name folder.MapName, observed box.Box) box.Box {
	return finerBox(observed, s.binOf(name))
}

func regionBox(b box.Box) region.Box {
	return region.Box{Front: b.Min().Z, Top: b.Min().Y, Left: b.Min().X, Planes: b.Dz(), Rows: b.Dy(), Cols: b.Dx()}
}

// list returns a point as summaries show it.
func (s *Spec) list(p box.Point) []int {
	if s.Planes == 0 {
		return []int{p.Y, p.X}
	}
	return []int{p.Z, p.Y, p.X}
}
