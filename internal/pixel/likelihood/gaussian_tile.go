package likelihood

import (
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/forward"
)

// residuals follows the weighted Hx − y through an epoch, for both samplers.
type residuals struct {
	*Gaussian
	tile *energy.Tile
	// affected is the observations that the moving pixels reach.
	affected box.Box
	// At time t their residuals are pos + t·vel. A missing observation has none.
	pos, vel vec.Patch
	// masked means that they need weights, and that the tile has a copy of those.
	masked    bool
	weighting vec.Patch
	ramp      vec.Ramp
	loaded    *conv.Buffer // what loader reads
	loader    forward.Pass
	blurs     []forward.Pass // by the source of a kick, of which the walls are the last
	columns   func(box.Point) vec.Patch
}

// A tilePass takes boxes in a tile's coordinates.
type tilePass struct {
	pass forward.Pass
	tile *energy.Tile
}

func (p tilePass) Input(r box.Box) vec.Patch  { return p.pass.Input(r.Add(p.tile.Origin)) }
func (p tilePass) Output(r box.Box) vec.Patch { return p.pass.Output(r.Add(p.tile.Origin)) }

func (g *Gaussian) newResiduals(t *energy.Tile, mode conv.Mode) residuals {
	margin := g.Reach.Span()
	r := residuals{
		Gaussian: g, tile: t, affected: g.Reach.Touching(t.Moving), masked: !g.uniform(),
		pos: vec.NewPadded(t.Size, margin), vel: vec.NewPadded(t.Size, margin), ramp: vec.NewRamp(t.Size.X + margin.X + 1),
		blurs: make([]forward.Pass, len(t.Terms)+1), columns: g.H.NewColumns(),
	}
	if r.masked {
		r.weighting = r.pos.Like()
	}
	r.loaded = conv.NewBuffer(g.Reach.Reads(r.affected).Size(), box.Point{Z: margin.Z})
	r.loader = g.H.NewApply(r.loaded, mode)
	return r
}

func (r *residuals) newAdjoint(size box.Point) tilePass {
	return tilePass{r.H.NewAdjoint(size, conv.Full), r.tile}
}

// spread returns a pixel's weights in the observations that it reaches.
func (r *residuals) spread(pixel box.Point) vec.Patch { return r.columns(pixel.Add(r.tile.Origin)) }

func (r *residuals) load() {
	t := r.tile
	onGrid := r.Clip(r.Reach.Touching(t.OnGrid()), r.Sites)
	r.affected = onGrid.Sub(t.Origin)
	if r.masked {
		r.weighting.Clear()
		r.Gather(r.weighting.Corner(r.affected), r.weights, onGrid)
	}
	pos, mask, size, read := r.pos.Corner(r.affected), r.mask(r.affected), r.affected.Size(), r.Reach.Reads(onGrid)
	r.Narrow(pos, r.Observed, onGrid, t.Scale)
	r.Narrow(r.loaded.Input(read), t.X, read, t.Scale)
	vec.Advance(pos, r.loader.Output(onGrid), pos, mask, size, -1)

	r.loaded.Clear()
	vec.Copy(r.loaded.Input(read).Covering(read).Corner(t.OnGrid()), t.Vel.Corner(t.Moving), t.Moving.Size())
	vec.Multiply(r.vel.Corner(r.affected), r.loader.Output(onGrid), mask, size)
}

// blurKick returns the change that a kick makes in the velocities of some observations, over a gain.
func (r *residuals) blurKick(k *energy.Kick) (change vec.Patch, observations box.Box, gain float32) {
	reached := r.Reach.Touching(k.Pixels)
	observations = reached.Intersect(r.affected)
	if k.Pixels.Size() == box.Cube(1) { // as at a wall
		return r.spread(k.Pixels.Min()).Covering(reached).Corner(observations), observations, k.Gain * k.Direction.Current().First()
	}
	if r.blurs[k.Source] == nil {
		r.blurs[k.Source] = r.H.NewApply(k.Direction, conv.Full)
	}
	return r.blurs[k.Source].Output(observations.Add(r.tile.Origin)), observations, k.Gain
}

// mask returns the weights of some observations, which end where the affected ones
// do or where the values to be masked do.
func (r *residuals) mask(observations box.Box) vec.Patch {
	if r.masked {
		return r.weighting.Corner(observations)
	}
	return r.ramp.Mask(observations.Dx())
}

// weighAgain turns weighted residuals into what the adjoint needs. Weights of 0 and 1 are their own squares.
func (r *residuals) weighAgain(values vec.Patch, observations box.Box) {
	if r.uneven {
		vec.Multiply(values, values, r.mask(observations), observations.Size())
	}
}
