// Package footprint predicts the memory and the disk that a restoration takes.
package footprint

import (
	"fmt"
	"math"
	"strings"
	"time"

	"example.com/carom/imageio"
	"example.com/carom/internal/machine"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/pixel/forward"
)

// Bytes for each value of a picture, as measured and rounded up.
const (
	Reading   = 36  // as a float, and over three times as it is unpacked
	Decoding  = 18  // of a plane that must be unpacked whole
	Blurring  = 16  // a copy and a result
	Results   = 64  // on disk, in each format
	Reference = 64  // with the running estimates that are held against it
	Survey    = 360 // to estimate the adaptive prior
	Pictures  = 48  // for the PNGs of joined pieces
	Report    = 280 // for their report
)

// The same, for the parts of a run.
const (
	modeBytes       = 110
	quickBytes      = 320   // for the solver, and then for the results
	quickPSFBytes   = 40    // for each value of the PSF, which widens its transforms
	checkpointShare = 0.8   // of a chain's memory
	savedDrawBytes  = 2 * 8 // up to twice the draws asked for are kept
	// A chain needs more where the weights vary, and a job holds each map.
	unevenBytes, mapBytes = 130, 24
	// wallBytes is for the barrier, the tapers and the photons' counts.
	wallBytes = 90
	// tileBytes is for each pixel of a worker's tile.
	tileBytes, volumeTileBytes = 160, 64
)

// A Run is all that a footprint depends on, beside the shapes.
type Run struct {
	Chains, SaveDraws int
	// Maps counts the arrays of weights, and Formats those that the results are written in.
	Maps, Formats                    int
	Mode, Quick, Positive, Upsampled bool
	Rim                              forward.Rim
}

// chainSizes gives a chain's bytes for each value, up to so many values. The larger an image, the fewer
// batches it keeps, and the more tightly. Each has 32 bytes that only runs of thousands of draws need.
var chainSizes = []struct{ values, bytes float64 }{{1 << 17, 520}, {1 << 19, 310}, {math.Inf(1), 270}}

// ChainBytes never falls as values rise, so that a smaller piece is sure to fit.
func (r Run) ChainBytes(values float64) float64 {
	one := 0.0
	for _, size := range chainSizes {
		one = max(one, min(values, size.values)*size.bytes)
	}
	return one*float64(r.Chains) + values*savedDrawBytes*float64(r.SaveDraws)
}

// Memory returns the bytes for results of some shape.
func (r Run) Memory(shape, psf imageio.Shape, workers int) float64 {
	channels := 1.0
	if shape.Channels >= 3 {
		channels = 3
	}
	canvas := picture.Shape(r.Rim.Around(picture.Size(shape), picture.Size(psf)), 1)
	values := channels * picture.Count(canvas)
	if r.Quick {
		return values*float64(quickBytes+8*r.Maps) + quickPSFBytes*picture.Count(psf)
	}
	need := r.ChainBytes(values)
	if r.Mode {
		need = modeBytes * values
	}
	if r.Positive {
		need += values * float64(max(1, r.Chains)*wallBytes)
	}
	if r.Maps > 0 || r.Upsampled || r.Positive {
		need += values * float64(max(1, r.Chains)*unevenBytes+r.Maps*mapBytes)
	}
	return need + channels*r.tilesBytes(canvas, psf, workers)
}

// tilesBytes is for the workers' arrays, each of which holds a tile and its margins.
func (r Run) tilesBytes(canvas, psf imageio.Shape, workers int) float64 {
	pixels, tile, perPixel := 1.0, 1.0, float64(tileBytes)
	for _, axis := range [][3]int{{canvas.Planes, max(1, psf.Planes), 16}, {canvas.Rows, psf.Rows, 32}, {canvas.Cols, psf.Cols, 64}} {
		length, taps := float64(axis[0]), float64(axis[1])
		if canvas.Planes > 1 { // margins on three axes are most of a tile, so these are counted more closely
			count := max(1, math.Round(length/max(float64(axis[2]), 5*taps)))
			pixels, tile, perPixel = pixels*length, tile*(length/count+taps), volumeTileBytes
		} else if axis[0] > 1 {
			pixels, tile = pixels*length, tile*min(length+4*taps, max(192, 9*taps))
		}
	}
	return perPixel * tile * min(float64(workers), 1+pixels/tile*float64(r.Chains))
}

// Disk returns the bytes of the results, and of so many checkpoints side by side.
func (r Run) Disk(shape imageio.Shape, checkpoints float64) float64 {
	values := picture.Count(shape)
	if r.Mode {
		return Results * values
	}
	if r.Quick {
		return values * (Results*float64(r.Formats) + 8*float64(r.Maps))
	}
	return values*(Results*float64(r.Formats)+8*float64(r.SaveDraws)) + checkpoints*checkpointShare*r.ChainBytes(values)
}

// Time returns what so many independent draws take, to within a factor of three or so.
func (r Run) Time(shape, psf imageio.Shape, draws float64, workers int) time.Duration {
	const (
		plain, uneven = 70e-9, 300e-9 // seconds for a value and a draw, on one core of about 3 GHz
		warmUp        = 100           // draws of each chain
		workerValues  = 1 << 14       // the fewest that keep a worker busy
	)
	values, each := picture.Count(picture.Shape(r.Rim.Around(picture.Size(shape), picture.Size(psf)), shape.Channels)), plain
	if r.Maps > 0 || r.Upsampled || r.Positive {
		each = uneven
	}
	seconds := values * each * (draws + warmUp*float64(r.Chains)) / max(1, min(float64(workers), values*float64(r.Chains)/workerValues))
	return time.Duration(min(seconds, 1e9) * float64(time.Second))
}

// Afford refuses a need that the machine cannot meet beside its overhead: "SUBJECT needs about 2 GB of memory PURPOSE, and 1 GB is available: CURE".
func Afford(need float64, subject, purpose, cure string) error {
	need += machine.Overhead
	if room := float64(machine.Memory()); need > room {
		return fmt.Errorf("%s needs about %s of %s, and %s is available: %s",
			subject, machine.Bytes(need), strings.TrimSpace("memory "+purpose), machine.Bytes(room), cure)
	}
	return nil
}
