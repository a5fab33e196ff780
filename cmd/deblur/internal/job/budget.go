package job

import (
	"fmt"

	"example.com/carom/cmd/deblur/internal/machine"
	"example.com/carom/imageio"
	"example.com/carom/internal/scene"
)

// Bytes for each pixel of each channel, as measured and rounded up.
const (
	modeBytes = 110
	// A chain keeps more batches of a smaller image.
	largeChainBytes, smallChainBytes, largeImage = 400, 520, 1 << 19
	checkpointShare                              = 0.85 // of a chain's memory
	resultBytes                                  = 64
	savedDrawBytes                               = 2 * 8 // up to twice the draws asked for are kept
	// tileBytes is for each pixel of a worker's tile, and baseBytes for the program itself.
	tileBytes, baseBytes = 160, 64 << 20
)

func (s *Spec) chainBytes(values float64) float64 {
	perValue := float64(smallChainBytes)
	if values > largeImage {
		perValue = largeChainBytes
	}
	return values * (perValue*float64(s.Chains) + savedDrawBytes*float64(s.SaveDraws))
}

// Afford refuses an image that would not fit in memory, with a PSF of the given size.
func (s *Spec) Afford(shape imageio.Shape, psfRows, psfCols, workers int) error {
	if err := scene.CheckSizes(shape.Rows, shape.Cols, psfRows, psfCols); err != nil {
		return err // the better reason
	}
	channels := 1.0
	if shape.Channels >= 3 {
		channels = 3
	}
	rows, cols := float64(shape.Rows+psfRows-1), float64(shape.Cols+psfCols-1)
	// A worker's arrays hold a tile and its margins.
	tileSide := func(pixels float64, taps int) float64 { return min(pixels+4*float64(taps), max(192, 9*float64(taps))) }
	tile := tileSide(rows, psfRows) * tileSide(cols, psfCols)
	need := s.chainBytes(channels * rows * cols)
	if s.Sampler == Mode {
		need = modeBytes * channels * rows * cols
	}
	need += baseBytes + tileBytes*channels*tile*min(float64(workers), 1+rows*cols/tile*float64(s.Chains))
	if room := float64(machine.Memory()); need > room {
		return fmt.Errorf("a %d×%d image needs about %s of memory for this run, and %s is available: crop it, or ask for fewer chains and saved draws",
			shape.Rows, shape.Cols, machine.Bytes(need), machine.Bytes(room))
	}
	return nil
}

// diskBytes allows for one checkpoint to be written beside another, if there will be two.
func (j *Job) diskBytes(checkpoints float64) float64 {
	shape := j.shape()
	values := float64(shape.Rows * shape.Cols * shape.Channels)
	if j.Sampler == Mode {
		return resultBytes * values
	}
	return values*(resultBytes*float64(1+len(j.Extensions))+8*float64(j.SaveDraws)) + checkpoints*checkpointShare*j.chainBytes(values)
}
