package piece

import (
	"math"

	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
)

// A Sample is patches that are spread evenly over a picture, to be laid side by side with gaps that no PSF bridges.
type Sample struct {
	Whole, Counts, Patch, Gap box.Point
}

// SampleOf returns one of up to about so many observations, with its gaps and a rim of one more. A picture that small is its own.
func SampleOf(whole, gap box.Point, most int) Sample {
	const mostPlanes, mostPatches, leastPatch = 32, 4, 24
	s := Sample{whole, box.Cube(1), whole, gap}
	if whole.Add(gap).Count() <= most {
		return s
	}
	s.Patch.Z = min(whole.Z, max(2, min(mostPlanes, int(math.Cbrt(float64(most)))), 2*gap.Z))
	area := most / (s.Patch.Z + gap.Z)
	side := int(math.Sqrt(float64(area)))
	spread := func(length, gap, room int) (count, patch int) {
		if length+gap <= room {
			return 1, length
		}
		count = max(1, min(mostPatches, room/(leastPatch+4*gap)))
		return count, min(length/count, max(leastPatch, room/count-gap))
	}
	s.Counts.Y, s.Patch.Y = spread(whole.Y, gap.Y, max(side, area/(whole.X+gap.X)))
	s.Counts.X, s.Patch.X = spread(whole.X, gap.X, max(side, area/(whole.Y+gap.Y)))
	return s
}

// Source returns the part of the picture that a patch is.
func (s Sample) Source(k int) box.Box {
	corner := along(s.Counts.Place(k))
	for axis, place := range corner {
		length, count := along(s.Whole)[axis], along(s.Counts)[axis]
		corner[axis] = place*length/count + (length/count-along(s.Patch)[axis])/2
	}
	return box.At(point(corner), s.Patch)
}

// Size returns that of the patches side by side.
func (s Sample) Size() box.Point {
	pitch := s.Patch.Add(s.Gap)
	return box.Pt(s.Counts.X*pitch.X, s.Counts.Y*pitch.Y, s.Counts.Z*pitch.Z).Sub(s.Gap)
}

// Locate returns the patch that a point of Size belongs to, and its place there. That is beyond the patch if it lies in a gap.
func (s Sample) Locate(at box.Point) (k int, within box.Point) {
	pitch := s.Patch.Add(s.Gap)
	return s.Counts.Index(box.Pt(at.X/pitch.X, at.Y/pitch.Y, at.Z/pitch.Z)), at.Mod(pitch)
}

// Lay puts the patches side by side, on a grid that is bin times finer. The gaps are NaN if blank, and otherwise take the nearest value.
func (s Sample) Lay(bin int, blank bool, patch func(k int) *imageio.Image) *imageio.Image {
	fine := Sample{Counts: s.Counts, Patch: picture.Finer(s.Patch, bin), Gap: picture.Finer(s.Gap, bin)}
	shape := picture.Shape(fine.Size(), len(patch(0).Channels))
	all := make([]float64, 0, int(picture.Count(shape)))
	for c := range shape.Channels {
		for at := range box.Sized(fine.Size()).Points {
			k, within := fine.Locate(at)
			near := box.Sized(fine.Patch).Nearest(within)
			x := picture.Channel(patch(k), c).At(near.Z*fine.Patch.Y+near.Y, near.X)
			if blank && near != within {
				x = math.NaN()
			}
			all = append(all, x)
		}
	}
	return picture.Image(shape, all)
}
