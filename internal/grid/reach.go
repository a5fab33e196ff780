package grid

import "image"

// An Offset is a number of pixels along each axis.
type Offset struct{ Planes, Rows, Cols int }

// InPlane returns the offset within a plane.
func (o Offset) InPlane() image.Point { return image.Pt(o.Cols, o.Rows) }

// Max returns the greater along each axis.
func (o Offset) Max(other Offset) Offset {
	return Offset{max(o.Planes, other.Planes), max(o.Rows, other.Rows), max(o.Cols, other.Cols)}
}

// A Reach says which pixels a factor reads, counted from the pixel that it is named by.
type Reach struct{ Before, After Offset }

// ReachOf returns the reach of a factor at the origin that reads r.
func ReachOf(r image.Rectangle) Reach {
	return Reach{Offset{Rows: -r.Min.Y, Cols: -r.Min.X}, Offset{Rows: r.Max.Y - 1, Cols: r.Max.X - 1}}
}

// Union returns the least reach that holds both.
func (r Reach) Union(other Reach) Reach {
	return Reach{r.Before.Max(other.Before), r.After.Max(other.After)}
}

// Span returns how far apart two pixels of a factor can be. No factor crosses a band so wide.
func (r Reach) Span() Offset {
	return Offset{r.Before.Planes + r.After.Planes, r.Before.Rows + r.After.Rows, r.Before.Cols + r.After.Cols}
}

// Reads returns the pixels that some factors read.
func (r *Reach) Reads(factors image.Rectangle) image.Rectangle {
	return image.Rectangle{Min: factors.Min.Sub(r.Before.InPlane()), Max: factors.Max.Add(r.After.InPlane())}
}

// Touching returns the factors that read some pixels.
func (r *Reach) Touching(pixels image.Rectangle) image.Rectangle {
	return image.Rectangle{Min: pixels.Min.Sub(r.After.InPlane()), Max: pixels.Max.Add(r.Before.InPlane())}
}

// Grow returns r with a margin on every side.
func Grow(r image.Rectangle, margin image.Point) image.Rectangle {
	return image.Rectangle{Min: r.Min.Sub(margin), Max: r.Max.Add(margin)}
}

// Pixel returns the rectangle of one pixel.
func Pixel(p image.Point) image.Rectangle { return image.Rectangle{Min: p, Max: p.Add(image.Pt(1, 1))} }

// AtMost cuts a size down to that of r.
func AtMost(size image.Point, r image.Rectangle) image.Point {
	return image.Pt(min(size.X, r.Dx()), min(size.Y, r.Dy()))
}
