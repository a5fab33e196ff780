package report

import (
	"errors"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// mostValues bounds the memory that a page takes in the browser, however well it compresses.
const mostValues = 24 << 20

var errNoRoom = errors.New("the report has too many panels: ask for fewer scales")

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
	return errNoRoom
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
	var used atomic.Int64
	err := abreast(layers, func(l *layer) error {
		if used.Load() > int64(room) || used.Add(int64(l.encode())) > int64(room) {
			return errNoRoom
		}
		return nil
	})
	return room - int(used.Load()), err == nil
}

// drawPreviews returns their size on the page.
func (g *gallery) drawPreviews() (size int, _ error) {
	err := abreast(g.panels(), func(p *panel) error { return p.drawPreview(g.BottomUp) })
	for _, p := range g.panels() {
		size += p.size()
	}
	return size, err
}

// abreast does something to each item, on all processors.
func abreast[T any](items []T, do func(T) error) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, item := range items {
		group.Go(func() error { return do(item) })
	}
	return group.Wait()
}

// Binned reports whether any picture is shown coarser than its array.
func (g *gallery) Binned() bool {
	return slices.ContainsFunc(g.panels(), func(p *panel) bool { return p.Binned() })
}
