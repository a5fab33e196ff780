package pixelgraph

import (
	"image"

	"example.com/carom/internal/conv"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/scene"
	"example.com/carom/internal/vec"
)

// A tile is the part of a worker's state that both samplers need. Its
// coordinates begin at the first TV term, one pixel before the first that moves.
type tile struct {
	graph   *Tiling
	stencil conv.Stencil
	state   engine.State
	origin  image.Point     // on the scene's grid
	moving  image.Rectangle // pixels
	felt    image.Rectangle // the observations that they reach

	// At time t the pixels are pos + t·vel, and the residuals Hx − y are residual +
	// t·drift. Held pixels have no velocity, and missing observations no residual.
	pos, vel, residual, drift vec.Patch
	seen                      vec.Patch // only if the scene is not complete
	complete                  bool
	// across and down say, by column and by row, which TV differences exist.
	across, down []float32

	variance, weight float64 // σ² and α
	ramp             vec.Ramp
	loader           *conv.Convolver
}

var diagonal = image.Pt(1, 1)

// newTile makes room for the largest tile, with blocks that overhang it.
func (g *Tiling) newTile(overhang vec.Size) tile {
	t := tile{graph: g, stencil: g.Blur, complete: g.Complete()}
	t.place(image.Rect(0, 0, g.cols.longest(), g.rows.longest()))
	t.felt = t.stencil.Reaches(t.moving)
	size := vec.Size{Rows: t.moving.Max.Y + overhang.Rows + 1, Cols: t.moving.Max.X + overhang.Cols + 1}
	t.pos, t.vel = vec.NewPlane(size, vec.Size{}), vec.NewPlane(size, vec.Size{})
	t.across, t.down = make([]float32, size.Cols+vec.Lanes), make([]float32, size.Rows)
	margin := vec.Size{Rows: t.stencil.Size.Y, Cols: t.stencil.Size.X}
	t.residual, t.drift = vec.NewPlane(size, margin), vec.NewPlane(size, margin)
	if !t.complete {
		t.seen = vec.NewPlane(size, margin)
	}
	t.ramp = vec.NewRamp(size.Cols + margin.Cols)
	t.loader = conv.New(t.stencil, t.stencil.Reads(t.felt).Size(), conv.Valid)
	return t
}

func (t *tile) place(onGrid image.Rectangle) {
	t.origin = onGrid.Min.Sub(diagonal)
	t.moving = onGrid.Sub(t.origin)
}

// load rebuilds the tile from the float64 state, so that rounding never adds up across
// epochs. The caller may scale the velocities, and then calls loadResiduals.
func (t *tile) load(index int, state engine.State) {
	s, field, onGrid := t.graph.Scene, t.graph.Field, t.graph.tiles[index]
	t.place(onGrid)
	t.state, t.felt = state, s.Clip(t.stencil.Reaches(onGrid), s.Frame).Sub(t.origin)
	t.variance, t.weight = 1/float64(field.Precision), float64(field.Weight)
	s.Cols.Links(t.across, t.origin.X)
	s.Rows.Links(t.down, t.origin.Y)

	around := t.moving.Inset(-1)
	t.pos.Clear()
	t.vel.Clear()
	s.Narrow(t.pos.Corner(around), state.X, around.Add(t.origin), field.Scale)
	s.Narrow(t.vel.Corner(t.moving), state.V, onGrid, scene.Scale{Unit: 1})
}

func (t *tile) loadResiduals() {
	s, scale := t.graph.Scene, t.graph.Scale
	felt, read := t.felt.Add(t.origin), t.stencil.Reads(t.felt)
	if !t.complete {
		t.seen.Clear()
		s.Gather(t.seen.Corner(t.felt), s.Seen, felt)
	}
	residual := t.residual.Corner(t.felt)
	drift := t.drift.Corner(t.felt)
	mask := t.mask(t.felt)
	size := vec.SizeOf(t.felt)
	s.Narrow(residual, s.Observed, felt, scale)
	s.Narrow(t.loader.Input(read), t.state.X, read.Add(t.origin), scale)
	vec.Advance(residual, t.loader.Output(t.felt), residual, mask, size, -1)

	t.loader.Clear()
	corner := t.moving.Min.Sub(read.Min)
	vec.Copy(t.loader.Input(read).At(corner.Y, corner.X), t.vel.Corner(t.moving), vec.SizeOf(t.moving))
	vec.Multiply(drift, t.loader.Output(t.felt), mask, size)
}

// mask returns the weights of the observations in r, which ends where felt does
// or where the values to be masked do.
func (t *tile) mask(r image.Rectangle) vec.Patch {
	if t.complete {
		return t.ramp.Mask(r.Dx())
	}
	return t.seen.Corner(r)
}

// onGrid returns where the moving pixels are in the scene.
func (t *tile) onGrid() image.Rectangle { return t.moving.Add(t.origin) }

func (t *tile) storePositions(now float64) {
	pos := t.pos.Corner(t.moving)
	vec.Advance(pos, pos, t.vel.Corner(t.moving), t.ramp.Mask(t.moving.Dx()), vec.SizeOf(t.moving), float32(now))
	t.graph.Widen(t.state.X, pos, t.onGrid(), t.graph.Scale)
}

func (t *tile) storeVelocities() {
	t.graph.Widen(t.state.V, t.vel.Corner(t.moving), t.onGrid(), scene.Scale{Unit: 1})
}
