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
	normal vec.Patch
}

func newWalls(t *energy.Tile) *walls {
	w := &walls{tile: t, normal: vec.NewTight(box.Cube(1))}
	*w.normal.Cell(box.Point{}) = -1
	return w
}

func (w *walls) Load() int {
	w.blocks = grid.Cover(w.tile.Moving, box.Pt(vec.Lanes, 4, 1))
	return w.blocks.Len()
}

func (w *walls) block(clock int) box.Box {
	return w.blocks.Box(clock).Intersect(w.tile.Moving)
}

// Propose may look beyond the moving pixels, where nothing falls.
func (w *walls) Propose(clock int, t, _ float64) engine.Proposal {
	r := w.block(clock)
	if urgency := vec.Urgency(w.tile.Pos.Corner(r), w.tile.Vel.Corner(r), r.Size(), float32(t)); urgency != 0 {
		return engine.Proposal{Time: t + 1/float64(urgency)}
	}
	return engine.Never
}

// Rate is never asked, as the proposals are certain.
func (*walls) Rate(int, float64) float64 { return 0 }

func (w *walls) Gradient(clock int, t float64) (vec.Patch, box.Box) {
	r := w.block(clock)
	_, place := vec.MostUrgent(w.tile.Pos.Corner(r), w.tile.Vel.Corner(r), r.Size(), float32(t))
	return w.normal, box.Pixel(r.Min().Add(place))
}

func (*walls) Widest() box.Point { return box.Cube(1) }

func (w *walls) Kicked(k *energy.Kick, stale *energy.Stale) { stale.MarkAll(&w.blocks, k.Pixels) }

func (w *walls) Describe(clock int) string { return w.tile.Describe("wall", w.block(clock).Min()) }
