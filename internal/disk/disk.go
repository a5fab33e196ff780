// Package disk gives the exact overlap of a disk and a pixel, for PSFs and for apertures.
package disk

import "math"

// Overlap returns the share of a pixel that lies within a radius of the origin. The pixel's centre is at (x, y).
func Overlap(x, y, radius float64) float64 {
	x, y = math.Abs(x), math.Abs(y)
	if math.Hypot(max(0, x-0.5), max(0, y-0.5)) >= radius {
		return 0
	}
	if math.Hypot(x+0.5, y+0.5) <= radius {
		return 1
	}
	under := func(x float64) float64 {
		return (x*math.Sqrt(max(0, radius*radius-x*x)) + radius*radius*math.Asin(min(1, x/radius))) / 2
	}
	// quarter is the signed area of the disk within the rectangle from the origin to (x, y).
	quarter := func(x, y float64) float64 {
		w, h := min(math.Abs(x), radius), min(math.Abs(y), radius)
		flat := min(w, math.Sqrt(max(0, radius*radius-h*h)))
		return math.Copysign(flat*h+under(w)-under(flat), x*y)
	}
	return quarter(x+0.5, y+0.5) - quarter(x-0.5, y+0.5) - quarter(x+0.5, y-0.5) + quarter(x-0.5, y-0.5)
}
