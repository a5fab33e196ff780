package report

import (
	"errors"
	"slices"
)

// mostValues bounds the memory that a page takes in the browser, however well it compresses.
const mostValues = 24 << 20

// fit encodes the pictures within so many bytes, binning them as little as that allows.
// The observation, the mean and its intervals are binned last.
func (g *gallery) fit(budget int) error {
	first := []*layer{g.Pictures[0].layer, g.Pictures[1].layer, g.Lower, g.Upper}
	var rest []*layer
	for _, p := range g.panels()[2:] {
		rest = append(rest, p.layer)
	}
	for side := 1; side <= 2*slices.Max(g.Frame[:]); side += 1 + side/4 {
		g.bin(first, side)
		room, ok := encodeWithin(first, budget*3/4) // the rest need some too
		if !ok {
			continue
		}
		for _, factor := range []int{1, 2, 3} {
			g.bin(rest, factor*side)
			if room, ok := encodeWithin(rest, room+budget/4); ok {
				if size, err := g.drawPreviews(); err != nil || size <= room {
					return err
				}
			}
		}
	}
	return errors.New("the report has too many panels: ask for fewer scales")
}

// bin makes each value of some layers stand for about side×side pixels of the frame.
// Planes are few and dear, so they are binned only where they would outnumber the rows and the columns.
func (g *gallery) bin(layers []*layer, side int) {
	depth := ceilDiv(side*g.Frame[plane], slices.Max(g.Frame[:]))
	for _, l := range layers {
		l.bin(axes{depth, side, side})
	}
}

// encodeWithin returns the room that is left, and gives up as soon as there will be none.
func encodeWithin(layers []*layer, room int) (left int, ok bool) {
	values := 0
	for _, l := range layers {
		values += l.Channels * l.Shape.count()
	}
	if values > mostValues/2 {
		return 0, false
	}
	for _, l := range layers {
		if room -= l.encode(); room < 0 {
			return 0, false
		}
	}
	return room, true
}

// drawPreviews returns their size on the page.
func (g *gallery) drawPreviews() (size int, _ error) {
	for _, p := range g.panels() {
		if err := p.drawPreview(g.BottomUp); err != nil {
			return 0, err
		}
		size += p.size()
	}
	return size, nil
}

// Binned reports whether any picture is shown coarser than its array.
func (g *gallery) Binned() bool {
	return slices.ContainsFunc(g.panels(), func(p *panel) bool { return p.Binned() })
}
