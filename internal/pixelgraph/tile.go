package pixelgraph

import (
	"image"

	"example.com/carom/internal/energy"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/grid"
	"example.com/carom/internal/vec"
)

// A tile is the part of a worker's state that both samplers need.
type tile struct {
	energy.Tile
	graph *Tiling
	halo  image.Point
	state engine.State
	ramp  vec.Ramp
}

// newTile makes room for the largest tile, with blocks that overhang it by up to so many pixels.
func (g *Tiling) newTile(overhang int) tile {
	t := tile{Tile: energy.Tile{Field: g.Field, Block: g.block}, graph: g, halo: g.Halo().InPlane()}
	t.place(image.Rect(0, 0, g.cols.longest(), g.rows.longest()))
	around := grid.Grow(t.Moving, t.halo)
	size := around.Max.Add(grid.AtMost(image.Pt(overhang, overhang), around))
	t.Size = vec.Size{Rows: size.Y, Cols: size.X}
	t.Vel = vec.NewPlane(t.Size, vec.Size{Rows: 1}) // the velocity covariance reads the row above, halo or not
	t.Pos, t.ramp = t.Vel.Like(), vec.NewRamp(size.X)
	return t
}

func (t *tile) place(onGrid image.Rectangle) {
	t.Origin = onGrid.Min.Sub(t.halo)
	t.Moving = onGrid.Sub(t.Origin)
}

// load rebuilds the tile from the float64 state, so that rounding never adds up across
// epochs. The caller may scale the velocities, and then loads the terms.
func (t *tile) load(index int, state engine.State) {
	t.place(t.graph.tiles[index])
	t.state, t.X = state, state.X
	around := grid.Grow(t.Moving, t.halo)
	t.Pos.Clear()
	t.Vel.Clear()
	t.Grid.Narrow(t.Pos, state.X, around.Add(t.Origin), t.Scale)
	t.Grid.Narrow(t.Vel.Corner(t.Moving), state.V, t.OnGrid(), grid.Scale{Unit: 1})
}

func (t *tile) storePositions(now float64) {
	pos := t.Pos.Corner(t.Moving)
	vec.Advance(pos, pos, t.Vel.Corner(t.Moving), t.ramp.Mask(t.Moving.Dx()), vec.SizeOf(t.Moving), float32(now))
	for i := 0; t.Positive && i < t.Moving.Dy(); i++ { // rounding may have crossed a wall
		row := pos.Row(i, t.Moving.Dx())
		for j, x := range row {
			row[j] = vec.Abs(x)
		}
	}
	t.Grid.Widen(t.state.X, pos, t.OnGrid(), t.Scale)
}

func (t *tile) storeVelocities() {
	t.Grid.Widen(t.state.V, t.Vel.Corner(t.Moving), t.OnGrid(), grid.Scale{Unit: 1})
}
