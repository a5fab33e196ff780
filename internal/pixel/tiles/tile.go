package tiles

import (
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
)

// A tile is the part of a worker's state that both samplers need.
type tile struct {
	energy.Tile
	graph *Tiling
	halo  box.Point
	state engine.State
	ramp  vec.Ramp
}

// newTile makes room for the largest tile, and for blocks of up to some side that overhang it.
func (g *Tiling) newTile(block int) tile {
	t := tile{Tile: energy.Tile{Field: g.Field, Block: g.block}, graph: g, halo: g.Halo()}
	t.place(box.Sized(box.Pt(g.cols.longest(), g.rows.longest(), g.planes.longest())))
	around := t.Moving.Grow(t.halo)
	t.Size = around.Max().Add(box.Cube(block).Min(around.Size()).Span())
	t.Vel = vec.NewPadded(t.Size, box.Point{Y: 1}) // the velocity covariance reads the row above, halo or not
	t.Pos, t.ramp = t.Vel.Like(), vec.NewRamp(t.Size.X)
	return t
}

func (t *tile) place(onGrid box.Box) {
	t.Origin = onGrid.Min().Sub(t.halo)
	t.Moving = onGrid.Sub(t.Origin)
}

// load rebuilds the tile from the float64 state, so that rounding never adds up across
// epochs. The caller may scale the velocities, and then loads the terms.
func (t *tile) load(index int, state engine.State) {
	t.place(t.graph.tiles[index])
	t.state, t.X = state, state.X
	around := t.Moving.Grow(t.halo)
	t.Pos.Clear()
	t.Vel.Clear()
	t.Grid.Narrow(t.Pos, state.X, around.Add(t.Origin), t.Scale)
	t.Grid.Narrow(t.Vel.Corner(t.Moving), state.V, t.OnGrid(), grid.Scale{Unit: 1})
}

func (t *tile) storePositions(now float64) {
	pos := t.Pos.Corner(t.Moving)
	vec.Advance(pos, pos, t.Vel.Corner(t.Moving), t.ramp.Mask(t.Moving.Dx()), t.Moving.Size(), float32(now))
	if t.Positive { // rounding may have crossed a wall
		for p := range t.Moving.Points {
			*t.Pos.Cell(p) = vec.Abs(*t.Pos.Cell(p))
		}
	}
	t.Grid.Widen(t.state.X, pos, t.OnGrid(), t.Scale)
}

func (t *tile) storeVelocities() {
	t.Grid.Widen(t.state.V, t.Vel.Corner(t.Moving), t.OnGrid(), grid.Scale{Unit: 1})
}
