package main

import (
	"slices"

	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imageio"
	"example.com/carom/restore"
)

// tuningFlags are the samplers' own settings.
type tuningFlags struct {
	Tile     count      `placeholder:"N" help:"lbps and zigzag: the side of a tile, in pixels."`
	Block    count      `placeholder:"N" help:"lbps: the side of a factor's block, in pixels."`
	Lambda   positive   `placeholder:"X" help:"Langevin samplers: the smoothing of the prior, in squared units."`
	Step     positive   `placeholder:"X" help:"Langevin samplers: the step, in squared units."`
	Stages   count      `placeholder:"N" help:"skrock: the gradients in a step."`
	Controls job.Switch `default:"auto" enum:"auto,on,off" help:"Control variates: on, off, or auto for lbps, hmc and zigzag only."`
}

func (f tuningFlags) method(sampler restore.Sampler) restore.Method {
	return restore.Method{
		Sampler: sampler, Tile: int(f.Tile), Block: int(f.Block),
		Lambda: float64(f.Lambda), Step: float64(f.Step), Stages: int(f.Stages), Controls: f.Controls.Controls(),
	}
}

func (f tuningFlags) check(j *job.Spec, psf imageio.Shape, samplers ...restore.Sampler) error {
	if j.Positive && slices.Contains(samplers, restore.ZigZag) {
		if j.Encoded() && j.Noise != restore.Poisson {
			return usagef("zigzag cannot serve --positive, which is the default with --gamma: add --no-positive, or use lbps")
		}
		return usagef("zigzag cannot serve --positive or photons: use lbps")
	}
	if band := max(1, max(psf.Rows, psf.Cols)+j.Bin()-2, psf.Planes-1); f.Tile != 0 && int(f.Tile) <= band {
		return usagef("a tile of side %d leaves no pixel free to move with this PSF: use a --tile above %d", f.Tile, band)
	}
	if f.Stages == 1 {
		return usagef("--stages must be at least 2: one stage is --sampler myula")
	}
	return nil
}
