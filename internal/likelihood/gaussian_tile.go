package likelihood

import (
	"image"

	"example.com/carom/internal/conv"
	"example.com/carom/internal/energy"
	"example.com/carom/internal/vec"
)

// residuals follows the weighted Hx − y through an epoch, for both samplers.
type residuals struct {
	*Gaussian
	tile *energy.Tile
	// affected is the observations that the moving pixels reach.
	affected image.Rectangle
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

func (g *Gaussian) newResiduals(t *energy.Tile) residuals {
	margin := vec.Size{Rows: g.Blur.Size.Y, Cols: g.Blur.Size.X}
	r := residuals{
		Gaussian: g, tile: t, affected: g.Blur.Reaches(t.Moving), masked: !g.uniform(),
		pos: vec.NewPlane(t.Size, margin), vel: vec.NewPlane(t.Size, margin), ramp: vec.NewRamp(t.Size.Cols + margin.Cols),
	}
	if r.masked {
		r.weighting = r.pos.Like()
	}
	r.loader = conv.New(g.Blur, g.Blur.Reads(r.affected).Size(), g.mode)
	r.blurs, r.spread = make([]*conv.Convolver, len(t.Terms)+1), vec.NewPlane(margin, vec.Size{})
	for i, weights := 0, g.Blur.Adjoint().Weights; i < margin.Rows; i++ {
		vec.Narrow(r.spread.Row(i, margin.Cols), weights[i*margin.Cols:][:margin.Cols], 0, 1)
	}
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
	pos, mask, size, read := r.pos.Corner(r.affected), r.mask(r.affected), vec.SizeOf(r.affected), r.Blur.Reads(r.affected)
	r.Narrow(pos, r.Observed, onGrid, t.Scale)
	r.Narrow(r.loader.Input(read), t.X, read.Add(t.Origin), t.Scale)
	vec.Advance(pos, r.loader.Output(r.affected), pos, mask, size, -1)

	r.loader.Clear()
	vec.Copy(r.loader.Input(read).Covering(read).Corner(t.Moving), t.Vel.Corner(t.Moving), vec.SizeOf(t.Moving))
	vec.Multiply(r.vel.Corner(r.affected), r.loader.Output(r.affected), mask, size)
}

// blurKick returns the change that a kick makes in the velocities of some observations, over a gain.
func (r *residuals) blurKick(k *energy.Kick) (change vec.Patch, observations image.Rectangle, gain float32) {
	reached := r.Blur.Reaches(k.Pixels)
	observations = reached.Intersect(r.affected)
	if k.Pixels.Size() == image.Pt(1, 1) { // as at a wall
		return r.spread.Covering(reached).Corner(observations), observations, k.Gain * *k.Direction.Current().Cell(0, 0)
	}
	if r.blurs[k.Source] == nil {
		r.blurs[k.Source] = conv.Over(k.Direction, r.Blur, conv.Full)
	}
	return r.blurs[k.Source].Output(observations), observations, k.Gain
}

// mask returns the weights of some observations, which end where the affected ones
// do or where the values to be masked do.
func (r *residuals) mask(observations image.Rectangle) vec.Patch {
	if r.masked {
		return r.weighting.Corner(observations)
	}
	return r.ramp.Mask(observations.Dx())
}

// weighAgain turns weighted residuals into what the adjoint needs. Weights of 0 and 1 are their own squares.
func (r *residuals) weighAgain(values vec.Patch, observations image.Rectangle) {
	if r.uneven {
		vec.Multiply(values, values, r.mask(observations), vec.SizeOf(observations))
	}
}
