package restore

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"example.com/carom/imageio"
	"example.com/carom/internal/disk"
)

// An aperture is the part of a region that lies in an image. It takes memory
// in proportion to its edge, and time in proportion to its area.
type aperture struct {
	// Box is the least that holds it. It has planes only in a volume.
	imageio.Box
	// area is in pixels or voxels, of which those on a circle's edge count in part.
	area float64
	// cut is true if some of the region lies outside the image.
	cut bool

	shape imageio.Shape
	runs  []run
}

// A run is consecutive pixels that lie in an aperture with the same share.
type run struct {
	start, length int
	share         float64
}

// in lays the region on an image.
func (r Region) in(f imageio.Shape, aspect float64) aperture {
	a := aperture{shape: f}
	a.Box, a.cut = r.Bounds(f, aspect)
	for k := a.Plane; k < a.Plane+max(a.Planes, 1-f.Planes); k++ {
		sections := r.Circle.sections(k, aspect)
		for i := a.Row; i < a.Row+a.Rows; i++ {
			start := (k*f.Rows + i) * f.Cols
			if !r.isCircle() {
				a.add(run{start + a.Col, a.Cols, 1})
				continue
			}
			for j := a.Col; j < a.Col+a.Cols; j++ {
				share := 0.0
				for _, s := range sections {
					share += s.weight * disk.Overlap(float64(j)-r.Circle.Col, float64(i)-r.Circle.Row, s.radius)
				}
				if share > 0 {
					a.add(run{start + j, 1, share})
				}
			}
		}
	}
	return a
}

// Bounds returns the least box that holds the region's part of an image, and whether there is more of it outside. Aspect is as in Model.
func (r Region) Bounds(f imageio.Shape, aspect float64) (b imageio.Box, cut bool) {
	var planesCut, rowsCut, colsCut bool
	c, whole := r.Circle, func(first, count, n int) (int, int, bool) {
		return clip(float64(first)-0.5, float64(first+count)-0.5, n)
	}
	if r.isCircle() {
		b.Row, b.Rows, rowsCut = clip(c.Row-c.Radius, c.Row+c.Radius, f.Rows)
		b.Col, b.Cols, colsCut = clip(c.Col-c.Radius, c.Col+c.Radius, f.Cols)
	} else {
		b.Row, b.Rows, rowsCut = whole(r.Row, r.Rows, f.Rows)
		b.Col, b.Cols, colsCut = whole(r.Col, r.Cols, f.Cols)
	}
	switch {
	case f.Planes == 0:
	case c.Sphere:
		b.Plane, b.Planes, planesCut = clip(c.Plane-c.Radius/aspect, c.Plane+c.Radius/aspect, f.Planes)
	case r.Planes > 0:
		b.Plane, b.Planes, planesCut = whole(r.Plane, r.Planes, f.Planes)
	default:
		b.Planes = f.Planes
	}
	return b, planesCut || rowsCut || colsCut
}

// A section is a disk, which stands for a share of a plane's thickness.
type section struct{ radius, weight float64 }

// sections returns those that make up a plane's part. Gauss's rule gets a sphere's volume exactly, and each voxel's share to about 1%.
func (c Circle) sections(plane int, aspect float64) (sections []section) {
	if !c.Sphere {
		return []section{{c.Radius, 1}}
	}
	var heights, weights [12]float64
	middle := (float64(plane) - c.Plane) * aspect
	if low, high := max(-c.Radius, middle-aspect/2), min(c.Radius, middle+aspect/2); low < high {
		quad.Legendre{}.FixedLocations(heights[:], weights[:], low, high)
		for k, z := range heights {
			sections = append(sections, section{math.Sqrt(max(0, c.Radius*c.Radius-z*z)), weights[k] / aspect})
		}
	}
	return sections
}

// clip returns those of an axis's n pixels that a stretch of it touches, and whether it goes beyond them.
func clip(from, to float64, n int) (first, count int, cut bool) {
	low, high := math.Floor(from+0.5), math.Ceil(to+0.5)
	within := func(x float64) int { return int(max(0, min(float64(n), x))) }
	return within(low), within(high) - within(low), low < 0 || high > float64(n)
}

func (a *aperture) add(next run) {
	a.area += float64(next.length) * next.share
	if n := len(a.runs); n > 0 && next.length == 1 {
		if last := &a.runs[n-1]; last.start+last.length == next.start && last.share == next.share {
			last.length++
			return
		}
	}
	a.runs = append(a.runs, next)
}

// pixels yields the index of each in a channel, with the share of it that lies in the aperture.
func (a *aperture) pixels() iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for _, r := range a.runs {
			for k := range r.length {
				if !yield(r.start+k, r.share) {
					return
				}
			}
		}
	}
}

// mean returns the aperture's mean in a draw, over all channels.
func (a *aperture) mean(draw []float64) (sum float64) {
	for c := range a.shape.Channels {
		channel := draw[c*max(1, a.shape.Planes)*a.shape.Rows*a.shape.Cols:]
		for _, r := range a.runs {
			sum += r.share * floats.Sum(channel[r.start:][:r.length])
		}
	}
	return sum / (float64(a.shape.Channels) * a.area)
}
