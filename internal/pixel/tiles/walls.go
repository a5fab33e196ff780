package tiles

import (
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
)

// walls has a clock for each block of pixels, which rings when the first of them falls to zero. A wall is a gradient
// like any other, so the bounce is the usual one (Bierkens and others, "Piecewise deterministic Markov
// processes for scalable Monte Carlo on restricted domains", 2018).
type walls struct {
	tile   *energy.Tile
	blocks grid.Blocks
	// Far from zero, the first block of a cell watches all of it, and the others rest. watchers holds each block's, and watched each clock's pixels.
	watchers []int
	watched  []box.Box
	normal   vec.Patch
}

// A hit searches a block, so that is small. A kick wakes every clock that it meets, so a cell is large.
var wallBlock, wallCell = box.Pt(vec.Lanes, 4, 1), box.Pt(2*vec.Lanes, 16, 1)

// farUrgency is one over the time for which none of a cell's pixels may be on course to hit, if it is to have one clock. It affects only the speed.
const farUrgency = 4

func newWalls(t *energy.Tile) *walls {
	most := grid.Cover(t.Moving, wallBlock)
	w := &walls{tile: t, watchers: make([]int, most.Len()), watched: make([]box.Box, most.Len()), normal: vec.NewTight(box.Cube(1))}
	*w.normal.Cell(box.Point{}) = -1
	return w
}

func (w *walls) Load() int {
	w.blocks = grid.Cover(w.tile.Moving, wallBlock)
	cells := grid.Cover(w.tile.Moving, wallCell)
	for k := range cells.Len() {
		cell := cells.Box(k).Intersect(w.tile.Moving)
		met, far := w.blocks.Meeting(cell), w.urgency(cell, 0) < farUrgency
		first := w.blocks.Count.Index(met.Min())
		for place := range met.Points {
			block := w.blocks.Count.Index(place)
			if far {
				w.watchers[block], w.watched[block] = first, cell
			} else {
				w.watchers[block], w.watched[block] = block, w.blocks.At(place).Intersect(cell)
			}
		}
	}
	return w.blocks.Len()
}

// urgency may look beyond the moving pixels, where nothing falls.
func (w *walls) urgency(r box.Box, t float64) float32 {
	return vec.Urgency(w.tile.Pos.Corner(r), w.tile.Vel.Corner(r), r.Size(), float32(t))
}

func (w *walls) Propose(clock int, t, _ float64) engine.Proposal {
	if w.watchers[clock] == clock {
		if urgency := w.urgency(w.watched[clock], t); urgency != 0 {
			return engine.Proposal{Time: t + 1/float64(urgency)}
		}
	}
	return engine.Never
}

// Rate is never asked, as the proposals are certain.
func (*walls) Rate(int, float64) float64 { return 0 }

func (w *walls) Gradient(clock int, t float64) (vec.Patch, box.Box) {
	r := w.watched[clock]
	_, place := vec.MostUrgent(w.tile.Pos.Corner(r), w.tile.Vel.Corner(r), r.Size(), float32(t))
	return w.normal, box.Pixel(r.Min().Add(place))
}

func (*walls) Widest() box.Point { return box.Cube(1) }

func (w *walls) Kicked(k *energy.Kick, stale *energy.Stale) {
	met := w.blocks.Meeting(k.Pixels)
	for place := range met.Points {
		// Of a cell's blocks that the kick meets, only the first wakes their watcher.
		block := w.blocks.Count.Index(place)
		watcher := w.watchers[block]
		if (place.X == met.Min().X || w.watchers[block-1] != watcher) && (place.Y == met.Min().Y || w.watchers[block-w.blocks.Count.X] != watcher) {
			stale.Mark(watcher)
		}
	}
}

func (w *walls) Describe(clock int) string { return w.tile.Describe("wall", w.watched[clock].Min()) }
