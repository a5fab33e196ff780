package likelihood

import (
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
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
	loader    *conv.Convolver
	blurs     []*conv.Convolver // by the source of a kick, of which the walls are the last
	// spread is a pixel's weights in the observations that it reaches.
	spread vec.Patch
}

func (g *Gaussian) newResiduals(t *energy.Tile, mode conv.Mode) residuals {
	margin := g.Blur.Size.Span()
	r := residuals{
		Gaussian: g, tile: t, affected: g.Blur.Reaches(t.Moving), masked: !g.uniform(),
		pos: vec.NewPadded(t.Size, margin), vel: vec.NewPadded(t.Size, margin), ramp: vec.NewRamp(t.Size.X + g.Blur.Size.X),
	}
	if r.masked {
		r.weighting = r.pos.Like()
	}
	r.loader = conv.New(g.Blur, g.Blur.Reads(r.affected).Size(), mode)
	r.blurs, r.spread = make([]*conv.Convolver, len(t.Terms)+1), vec.NewPadded(g.Blur.Size, box.Point{})
	taps := grid.Open(g.Blur.Size, 1)
	taps.Narrow(r.spread, g.Blur.Adjoint().Weights, taps.Bounds(), grid.Scale{Unit: 1})
	return r
}

func (r *residuals) load() {
	t := r.tile
	onGrid := r.Clip(r.Blur.Reaches(t.OnGrid()), r.Frame)
	r.affected = onGrid.Sub(t.Origin)
	if r.masked {
		r.weighting.Clear()
		r.Gather(r.weighting.Corner(r.affected), r.weights, onGrid)
	}
	pos, mask, size, read := r.pos.Corner(r.affected), r.mask(r.affected), r.affected.Size(), r.Blur.Reads(r.affected)
	r.Narrow(pos, r.Observed, onGrid, t.Scale)
	r.Narrow(r.loader.Input(read), t.X, read.Add(t.Origin), t.Scale)
	vec.Advance(pos, r.loader.Output(r.affected), pos, mask, size, -1)

	r.loader.Clear()
	vec.Copy(r.loader.Input(read).Covering(read).Corner(t.Moving), t.Vel.Corner(t.Moving), t.Moving.Size())
	vec.Multiply(r.vel.Corner(r.affected), r.loader.Output(r.affected), mask, size)
}

// blurKick returns the change that a kick makes in the velocities of some observations, over a gain.
func (r *residuals) blurKick(k *energy.Kick) (change vec.Patch, observations box.Box, gain float32) {
	reached := r.Blur.Reaches(k.Pixels)
	observations = reached.Intersect(r.affected)
	if k.Pixels.Size() == box.Cube(1) { // as at a wall
		return r.spread.Covering(reached).Corner(observations), observations, k.Gain * k.Direction.Current().First()
	}
	if r.blurs[k.Source] == nil {
		r.blurs[k.Source] = conv.Over(k.Direction, r.Blur, conv.Full)
	}
	return r.blurs[k.Source].Output(observations), observations, k.Gain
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
