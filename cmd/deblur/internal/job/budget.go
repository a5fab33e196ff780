package job

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/internal/machine"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/restore"
)

// Bytes for each pixel of each channel, as measured and rounded up.
const (
	modeBytes       = 110
	checkpointShare = 0.8 // of a chain's memory
	resultBytes     = 64
	savedDrawBytes  = 2 * 8 // up to twice the draws asked for are kept
	referenceBytes  = 64    // with the running estimates that are held against it
	// A chain needs more where the weights vary, and a job holds each map.
	unevenBytes, mapBytes = 110, 24
	// wallBytes is for the barrier and the photons' counts.
	wallBytes = 70
	// tileBytes is for each pixel of a worker's tile.
	tileBytes, volumeTileBytes = 160, 64
	// surveyBytes is for estimating the adaptive prior, and the other two for the PNGs and the report of joined pieces.
	surveyBytes, pictureBytes, reportBytes = 360, 48, 280
)

// chainSizes gives a chain's bytes for each value, up to so many values. The larger an image, the fewer
// batches it keeps, and the more tightly. Each has 32 bytes that only runs of thousands of draws need.
var chainSizes = []struct{ values, bytes float64 }{{1 << 17, 520}, {1 << 19, 310}, {math.Inf(1), 270}}

// chainBytes never falls as values rise, so that a smaller piece is sure to fit.
func (j *Spec) chainBytes(values float64) float64 {
	one := 0.0
	for _, size := range chainSizes {
		one = max(one, min(values, size.values)*size.bytes)
	}
	return one*float64(j.Chains) + values*savedDrawBytes*float64(j.SaveDraws)
}

// Afford refuses an image that would not fit in memory, with a PSF of the given shape.
func (j *Spec) Afford(shape, psf imageio.Shape, workers int) error {
	shape = j.Upsampled(shape)
	if err := forward.CheckSizes(picture.Size(shape), picture.Size(psf)); err != nil {
		return err // the better reason
	}
	if j.Piece != nil {
		return afford(shape, j.runBytes(shape, psf, workers), "this piece", "allow more memory, or cut the picture into more pieces")
	}
	if err := afford(shape, j.runBytes(shape, psf, workers), "this run", "crop it, or ask for fewer chains and saved draws"); err != nil {
		return TooLarge{err}
	}
	return nil
}

// TooLarge is the refusal of a whole picture, whose pieces might fit.
type TooLarge struct{ error }

func (j *Spec) runBytes(shape, psf imageio.Shape, workers int) float64 {
	channels := 1.0
	if shape.Channels >= 3 {
		channels = 3
	}
	pixels := picture.Count(picture.Shape(picture.Size(shape).Add(picture.Size(psf).Span()), 1))
	need := j.chainBytes(channels * pixels)
	if j.Sampler == restore.Mode {
		need = modeBytes * channels * pixels
	}
	maps := len(j.Maps)
	if j.Prior == restore.Adaptive {
		maps = len(folder.PriorMaps)
	}
	if j.Positive {
		need += channels * pixels * float64(max(1, j.Chains)*wallBytes)
	}
	if maps > 0 || j.Bin() > 1 || j.Positive {
		need += channels * pixels * float64(max(1, j.Chains)*unevenBytes+maps*mapBytes)
	}
	return need + channels*j.tilesBytes(shape, psf, workers)
}

// tilesBytes is for the workers' arrays, each of which holds a tile and its margins.
func (j *Spec) tilesBytes(shape, psf imageio.Shape, workers int) float64 {
	pixels, tile, perPixel := 1.0, 1.0, float64(tileBytes)
	for _, axis := range [][3]int{{shape.Planes, max(1, psf.Planes), 16}, {shape.Rows, psf.Rows, 32}, {shape.Cols, psf.Cols, 64}} {
		length, taps := float64(axis[0]+axis[1]-1), float64(axis[1])
		if shape.Planes > 1 { // margins on three axes are most of a tile, so these are counted more closely
			count := max(1, math.Round(length/max(float64(axis[2]), 5*taps)))
			pixels, tile, perPixel = pixels*length, tile*(length/count+taps), volumeTileBytes
		} else if axis[0] > 1 {
			pixels, tile = pixels*length, tile*min(length+4*taps, max(192, 9*taps))
		}
	}
	return perPixel * tile * min(float64(workers), 1+pixels/tile*float64(j.Chains))
}

// AffordComparison is Afford for one sampler after another, beside a reference.
func (j *Spec) AffordComparison(fit *restore.Fit, workers int) error {
	shape := j.Shape(fit)
	return afford(shape, j.runBytes(shape, picture.ShapeOf(fit.PSF), workers)+referenceBytes*picture.Count(shape), "a comparison", "crop it")
}

// affordMerge allows for the statistics and the saved draws of all the runs at once.
func affordMerge(shape imageio.Shape, parts []part) error {
	need := 0.0
	for _, p := range parts {
		need += p.chainBytes(picture.Count(shape))
	}
	return afford(shape, need, "merging these runs", "allow more memory, or merge fewer")
}

func afford(shape imageio.Shape, need float64, purpose, cure string) error {
	need += machine.Overhead
	if room := float64(machine.Memory()); need > room {
		return fmt.Errorf("a %s image needs about %s of memory for %s, and %s is available: %s",
			picture.SizeText(shape), machine.Bytes(need), purpose, machine.Bytes(room), cure)
	}
	return nil
}

// AffordReading refuses to read those arrays of a folder that match the patterns, unless they fit in memory with a copy.
func AffordReading(dir string, patterns ...string) error {
	need := float64(machine.Overhead)
	for _, pattern := range patterns {
		names, _ := fs.Glob(os.DirFS(dir), pattern) // reading reports what is missing
		for _, name := range names {
			if info, err := os.Stat(filepath.Join(dir, name)); err == nil {
				need += 2 * float64(info.Size())
			}
		}
	}
	if room := float64(machine.Memory()); need > room {
		return fmt.Errorf("reading %s alone needs about %s of memory, and %s is available: allow more memory",
			dir, machine.Bytes(need), machine.Bytes(room))
	}
	return nil
}

// diskBytes allows for one checkpoint to be written beside another, if there will be two.
func (j *Spec) diskBytes(shape imageio.Shape, checkpoints float64) float64 {
	values := picture.Count(shape)
	if j.Sampler == restore.Mode {
		return resultBytes * values
	}
	if j.NoCheckpoint {
		checkpoints = 0
	}
	return values*(resultBytes*float64(1+len(j.Extensions))+8*float64(j.SaveDraws)) + checkpoints*checkpointShare*j.chainBytes(values)
}
