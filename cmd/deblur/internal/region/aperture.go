package region

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/imageio"
	"example.com/carom/internal/disk"
)

// An Aperture is the part of a region that lies in an image. It takes memory
// in proportion to its edge, and time in proportion to its area.
type Aperture struct {
	// Box is the least that holds it.
	Box
	// Area is in pixels, of which those on a circle's edge count in part.
	Area float64
	// Cut is true if some of the region lies outside the image.
	Cut bool

	shape imageio.Shape
	runs  []run
}

// A run is consecutive pixels that lie in an aperture with the same share.
type run struct {
	start, length int
	share         float64
}

// In lays the region on an image.
func (r Region) In(shape imageio.Shape) Aperture {
	a := Aperture{shape: shape}
	var rowsCut, colsCut bool
	if c := r.Circle; r.IsCircle() {
		a.Top, a.Rows, rowsCut = clip(c.Row-c.Radius, c.Row+c.Radius, shape.Rows)
		a.Left, a.Cols, colsCut = clip(c.Col-c.Radius, c.Col+c.Radius, shape.Cols)
	} else {
		a.Top, a.Rows, rowsCut = clip(float64(r.Top)-0.5, float64(r.Top+r.Rows)-0.5, shape.Rows)
		a.Left, a.Cols, colsCut = clip(float64(r.Left)-0.5, float64(r.Left+r.Cols)-0.5, shape.Cols)
	}
	a.Cut = rowsCut || colsCut
	for i := a.Top; i < a.Top+a.Rows; i++ {
		if !r.IsCircle() {
			a.add(run{i*shape.Cols + a.Left, a.Cols, 1})
			continue
		}
		for j := a.Left; j < a.Left+a.Cols; j++ {
			if share := disk.Overlap(float64(j)-r.Circle.Col, float64(i)-r.Circle.Row, r.Circle.Radius); share > 0 {
				a.add(run{i*shape.Cols + j, 1, share})
			}
		}
	}
	return a
}

// clip returns those of an axis's n pixels that a stretch of it touches, and whether it goes beyond them.
func clip(from, to float64, n int) (first, count int, cut bool) {
	low, high := math.Floor(from+0.5), math.Ceil(to+0.5)
	within := func(x float64) int { return int(max(0, min(float64(n), x))) }
	return within(low), within(high) - within(low), low < 0 || high > float64(n)
}

func (a *Aperture) add(next run) {
	a.Area += float64(next.length) * next.share
	if n := len(a.runs); n > 0 && next.length == 1 {
		if last := &a.runs[n-1]; last.start+last.length == next.start && last.share == next.share {
			last.length++
			return
		}
	}
	a.runs = append(a.runs, next)
}

// Mean returns the aperture's mean in a draw, over all channels.
func (a *Aperture) Mean(draw []float64) (sum float64) {
	for c := range a.shape.Channels {
		channel := draw[c*a.shape.Rows*a.shape.Cols:]
		for _, r := range a.runs {
			sum += r.share * floats.Sum(channel[r.start:][:r.length])
		}
	}
	return sum / (float64(a.shape.Channels) * a.Area)
}
