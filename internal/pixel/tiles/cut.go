package tiles

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/pixel/grid"
	"example.com/carom/internal/random"
)

// A cutter holds bands of planes, of rows and of columns still. The tiles lie between them.
type cutter struct {
	planes, rows, cols axisCutter
	tiles              []box.Box // the moving pixels, which may run past an axis that wraps
}

type axisCutter struct {
	grid.Axis
	band  int // the width of a held band
	count int // of bands; with none, the whole axis moves
	spans []span
}

type span struct{ from, to int }

// defaultTile leaves most of the pixels moving. One of 128 a side fills about half of a 1 MB cache. It has fewer rows where
// the bands are thin, and is smaller still in a small picture, which would otherwise leave workers idle.
func defaultTile(g *grid.Grid, band box.Point) box.Point {
	const enough, thin = 16, 6
	size := box.Pt(128, max(64, min(128, 16*band.Y)), 1)
	if g.Volume() {
		size = box.Pt(64, 32, 16)
	} else if g.Pixels() < enough*size.Count() && max(band.X, band.Y) <= thin {
		size = box.Pt(64, 64, 1)
	} else if rows := g.Rows.Pixels; 2*max(rows, g.Cols.Pixels) < 3*size.X && rows >= max(size.Y*3/4, 8*band.Y) {
		size.Y = rows / 2 // it would be one tile, and two leave three quarters of it moving
	}
	return size.Max(band.Mul(5))
}

func newCutter(g *grid.Grid, band box.Point, side int) (*cutter, error) {
	size := defaultTile(g, band)
	if side != 0 {
		size = box.Cube(side)
	}
	planes, errPlanes := newAxisCutter(g.Planes, band.Z, size.Z)
	rows, errRows := newAxisCutter(g.Rows, band.Y, size.Y)
	cols, errCols := newAxisCutter(g.Cols, band.X, size.X)
	return &cutter{planes: planes, rows: rows, cols: cols}, cmp.Or(errPlanes, errRows, errCols)
}

func newAxisCutter(axis grid.Axis, band, side int) (axisCutter, error) {
	c := axisCutter{Axis: axis, band: band}
	if axis.Dense {
		return c, nil
	}
	if side <= c.band {
		return c, fmt.Errorf("a tile of side %d is all held band with this PSF and prior: use a side above %d", side, c.band)
	}
	side = min(side, axis.Pixels)
	c.count = max(1, min((axis.Pixels+side/2)/side, axis.Pixels/(c.band+1)))
	if c.count == 1 && !axis.Wraps {
		c.count = 0
	}
	return c, nil
}

// inThirds reports whether the axis has two ends and two bands. The bands then part it into about thirds. Spaced as
// round a circle they would leave a span of nearly half, which limits the workers, and would often hold the slow pixels at the ends.
func (c *axisCutter) inThirds() bool { return c.count == 2 && !c.Wraps && c.Pixels >= 6*(c.band+1) }

// longest returns the most pixels that move in one span.
func (c *axisCutter) longest() int {
	if c.count == 0 {
		return c.Pixels
	}
	if c.inThirds() {
		return c.Pixels - 2*(c.Pixels/3) + c.Pixels/6 - c.band/2
	}
	return grid.Ceil(c.Pixels, c.count) - c.band
}

// cut spaces the bands evenly from a random offset.
func (c *axisCutter) cut(key random.Key) {
	c.spans = c.spans[:0]
	if c.count == 0 {
		c.spans = append(c.spans, span{0, c.Pixels})
		return
	}
	if c.inThirds() {
		third, sixth := c.Pixels/3, c.Pixels/6
		first := third - sixth + key.IntN(2*sixth) - c.band/2
		c.spans = append(c.spans, span{0, first}, span{first + c.band, first + third}, span{first + third + c.band, c.Pixels})
		return
	}
	offset := key.IntN(c.Pixels)
	for i := range c.count {
		s := span{offset + i*c.Pixels/c.count, offset + (i+1)*c.Pixels/c.count - c.band}
		if s.from >= c.Pixels {
			s = span{s.from - c.Pixels, s.to - c.Pixels}
		}
		if s.to > c.Pixels && !c.Wraps {
			c.spans, s.to = append(c.spans, span{0, s.to - c.Pixels}), c.Pixels
		}
		c.spans = append(c.spans, s)
	}
}

// Cut implements engine.Tiling. The largest tiles come first, so that the workers end together.
func (c *cutter) Cut(bits uint64) int {
	c.rows.cut(random.Key(bits).Child(0))
	c.cols.cut(random.Key(bits).Child(1))
	c.planes.cut(random.Key(bits).Child(2))
	c.tiles = c.tiles[:0]
	for _, planes := range c.planes.spans {
		for _, rows := range c.rows.spans {
			for _, cols := range c.cols.spans {
				c.tiles = append(c.tiles, box.Between(box.Pt(cols.from, rows.from, planes.from), box.Pt(cols.to, rows.to, planes.to)))
			}
		}
	}
	slices.SortStableFunc(c.tiles, func(a, b box.Box) int { return cmp.Compare(b.Size().Count(), a.Size().Count()) })
	return len(c.tiles)
}
