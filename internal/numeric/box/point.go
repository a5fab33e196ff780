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
func (p Point) Place(index int) Point {
	return Point{index % p.X, index / p.X % p.Y, index / (p.X * p.Y)}
}

// Mod returns the point of a torus of the given size that is whole turns from p.
func (p Point) Mod(size Point) Point {
	wrap := func(i, n int) int { return (i%n + n) % n }
	return Point{wrap(p.X, size.X), wrap(p.Y, size.Y), wrap(p.Z, size.Z)}
}

// In reports whether p is in b.
func (p Point) In(b Box) bool { return b.Nearest(p) == p && !b.Empty() }
