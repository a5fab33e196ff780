// Package box is the geometry of three axes, as package image is that of two. X counts columns, Y rows and
// Z planes. A picture is one plane deep.
package box

// A Point is a pixel's place, an offset, or a size.
type Point struct{ X, Y, Z int }

// Pt is shorthand for a Point.
func Pt(x, y, z int) Point { return Point{x, y, z} }

// Cube returns the size that has one side along every axis.
func Cube(side int) Point { return Point{side, side, side} }

// Add returns p + q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y, p.Z + q.Z} }

// Sub returns p − q.
func (p Point) Sub(q Point) Point { return Point{p.X - q.X, p.Y - q.Y, p.Z - q.Z} }

// Mul returns k·p.
func (p Point) Mul(k int) Point { return Point{k * p.X, k * p.Y, k * p.Z} }

// Min returns the lesser along each axis.
func (p Point) Min(q Point) Point { return Point{min(p.X, q.X), min(p.Y, q.Y), min(p.Z, q.Z)} }

// Max returns the greater along each axis.
func (p Point) Max(q Point) Point { return Point{max(p.X, q.X), max(p.Y, q.Y), max(p.Z, q.Z)} }

// Span returns a size less one: how far apart two of its pixels can be.
func (p Point) Span() Point { return Point{p.X - 1, p.Y - 1, p.Z - 1} }

// Count returns the number of pixels in a size.
func (p Point) Count() int { return p.X * p.Y * p.Z }

// Index returns where q lies in an array of the size p, which runs by planes and rows.
func (p Point) Index(q Point) int { return (q.Z*p.Y+q.Y)*p.X + q.X }

// Place is the reverse of Index.
func (p Point) Place(index int) Point { return Point{index % p.X, index / p.X % p.Y, index / (p.X * p.Y)} }

// Mod returns the point of a torus of the given size that is whole turns from p.
func (p Point) Mod(size Point) Point {
	wrap := func(i, n int) int { return (i%n + n) % n }
	return Point{wrap(p.X, size.X), wrap(p.Y, size.Y), wrap(p.Z, size.Z)}
}

// In reports whether p is in b.
func (p Point) In(b Box) bool {
	return b.Min.X <= p.X && p.X < b.Max.X && b.Min.Y <= p.Y && p.Y < b.Max.Y && b.Min.Z <= p.Z && p.Z < b.Max.Z
}

// A Box is the pixels from Min up to, and without, Max.
type Box struct{ Min, Max Point }

// Sized returns the box of a size at the origin.
func Sized(size Point) Box { return Box{Max: size} }

// At returns the box of a size at a corner.
func At(corner, size Point) Box { return Box{corner, corner.Add(size)} }

// Pixel returns the box of one pixel.
func Pixel(p Point) Box { return Box{p, Point{p.X + 1, p.Y + 1, p.Z + 1}} }

// Dx returns the number of columns.
func (b Box) Dx() int { return b.Max.X - b.Min.X }

// Dy returns the number of rows.
func (b Box) Dy() int { return b.Max.Y - b.Min.Y }

// Dz returns the number of planes.
func (b Box) Dz() int { return b.Max.Z - b.Min.Z }

// Size returns all three.
func (b Box) Size() Point { return b.Max.Sub(b.Min) }

// Empty reports whether b has no pixels.
func (b Box) Empty() bool { return b.Min.X >= b.Max.X || b.Min.Y >= b.Max.Y || b.Min.Z >= b.Max.Z }

// Add returns b moved by p.
func (b Box) Add(p Point) Box { return Box{b.Min.Add(p), b.Max.Add(p)} }

// Sub returns b moved back by p.
func (b Box) Sub(p Point) Box { return Box{b.Min.Sub(p), b.Max.Sub(p)} }

// Grow returns b with a margin on every side.
func (b Box) Grow(margin Point) Box { return Box{b.Min.Sub(margin), b.Max.Add(margin)} }

// Intersect returns the pixels in both. If there are none, only Empty, Rows and Points may be asked of it.
func (b Box) Intersect(other Box) Box { return Box{b.Min.Max(other.Min), b.Max.Min(other.Max)} }

// Union returns the least box that holds both.
func (b Box) Union(other Box) Box {
	if b.Empty() {
		return other
	}
	return Box{b.Min.Min(other.Min), b.Max.Max(other.Max)}
}

// In reports whether all of b is in another box.
func (b Box) In(other Box) bool { return b.Intersect(other) == b }

// Nearest returns the pixel of b that is nearest to p.
func (b Box) Nearest(p Point) Point { return p.Min(b.Max.Span()).Max(b.Min) }

// Rows yields the first pixel of each row.
func (b Box) Rows(yield func(Point) bool) {
	if b.Min.X >= b.Max.X {
		return
	}
	for z := b.Min.Z; z < b.Max.Z; z++ {
		for y := b.Min.Y; y < b.Max.Y; y++ {
			if !yield(Point{b.Min.X, y, z}) {
				return
			}
		}
	}
}

// Points yields every pixel, by planes and rows.
func (b Box) Points(yield func(Point) bool) {
	for p := range b.Rows {
		for ; p.X < b.Max.X; p.X++ {
			if !yield(p) {
				return
			}
		}
	}
}
