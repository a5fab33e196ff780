package box

// A Box is the pixels from Min up to, and without, Max.
type Box struct{ min, max corner }

// A corner is a Point in half the room. The compiler keeps no more than four words of a value in registers, and
// boxes that had to go through memory cost the event loop a quarter of its speed.
type corner struct{ x, y, z int32 }

func (p Point) corner() corner { return corner{int32(p.X), int32(p.Y), int32(p.Z)} }

func (c corner) point() Point { return Point{int(c.x), int(c.y), int(c.z)} }

func (c corner) plus(p Point) corner {
	return corner{c.x + int32(p.X), c.y + int32(p.Y), c.z + int32(p.Z)}
}

func (c corner) less(p Point) corner {
	return corner{c.x - int32(p.X), c.y - int32(p.Y), c.z - int32(p.Z)}
}

// Between returns the box with the given Min and Max.
func Between(min, max Point) Box { return Box{min.corner(), max.corner()} }

// Sized returns the box of a size at the origin.
func Sized(size Point) Box { return Box{max: size.corner()} }

// At returns the box of a size at a corner.
func At(corner, size Point) Box { return Box{corner.corner(), corner.corner().plus(size)} }

// Pixel returns the box of one pixel.
func Pixel(p Point) Box { return Box{p.corner(), p.corner().plus(Point{1, 1, 1})} }

// Min returns the first pixel.
func (b Box) Min() Point { return b.min.point() }

// Max returns the point after the last pixel along every axis.
func (b Box) Max() Point { return b.max.point() }

// Dx returns the number of columns.
func (b Box) Dx() int { return int(b.max.x - b.min.x) }

// Dy returns the number of rows.
func (b Box) Dy() int { return int(b.max.y - b.min.y) }

// Dz returns the number of planes.
func (b Box) Dz() int { return int(b.max.z - b.min.z) }

// Size returns all three.
func (b Box) Size() Point { return Point{b.Dx(), b.Dy(), b.Dz()} }

// Empty reports whether b has no pixels.
func (b Box) Empty() bool { return b.min.x >= b.max.x || b.min.y >= b.max.y || b.min.z >= b.max.z }

// Add returns b moved by p.
func (b Box) Add(p Point) Box { return Box{b.min.plus(p), b.max.plus(p)} }

// Sub returns b moved back by p.
func (b Box) Sub(p Point) Box { return Box{b.min.less(p), b.max.less(p)} }

// Extend returns b with a margin before it, and another after it.
func (b Box) Extend(before, after Point) Box { return Box{b.min.less(before), b.max.plus(after)} }

// Grow returns b with a margin on every side.
func (b Box) Grow(margin Point) Box { return b.Extend(margin, margin) }

// Intersect returns the pixels in both. If there are none, only Empty, Rows and Points may be asked of it.
func (b Box) Intersect(c Box) Box {
	return Box{
		corner{max(b.min.x, c.min.x), max(b.min.y, c.min.y), max(b.min.z, c.min.z)},
		corner{min(b.max.x, c.max.x), min(b.max.y, c.max.y), min(b.max.z, c.max.z)},
	}
}

// Union returns the least box that holds both.
func (b Box) Union(c Box) Box {
	if b.Empty() {
		return c
	}
	return Between(b.Min().Min(c.Min()), b.Max().Max(c.Max()))
}

// In reports whether all of b is in another box.
func (b Box) In(c Box) bool { return b.Intersect(c) == b }

// Nearest returns the pixel of b that is nearest to p.
func (b Box) Nearest(p Point) Point { return p.Min(b.Max().Span()).Max(b.Min()) }

// Rows yields the first pixel of each row.
func (b Box) Rows(yield func(Point) bool) {
	for z := b.min.z; z < b.max.z && b.min.x < b.max.x; z++ {
		for y := b.min.y; y < b.max.y; y++ {
			if !yield(Point{int(b.min.x), int(y), int(z)}) {
				return
			}
		}
	}
}

// Points yields every pixel, by planes and rows.
func (b Box) Points(yield func(Point) bool) {
	for z := b.min.z; z < b.max.z; z++ {
		for y := b.min.y; y < b.max.y; y++ {
			for x := b.min.x; x < b.max.x; x++ {
				if !yield(Point{int(x), int(y), int(z)}) {
					return
				}
			}
		}
	}
}
