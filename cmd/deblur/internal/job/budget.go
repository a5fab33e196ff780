package job

import (
	"io/fs"
	"os"
	"path/filepath"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/internal/footprint"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/restore"
)

func (j *Spec) footprint() footprint.Run {
	run := footprint.Run{
		Chains: j.Chains, SaveDraws: j.SaveDraws, Maps: len(j.Maps), Formats: 1 + len(j.Extensions),
		Mode: j.Sampler == restore.Mode, Quick: j.quick(), Positive: j.Positive, Upsampled: j.Bin() > 1, Rim: forward.Rim(j.Rim),
	}
	if j.Prior == restore.Adaptive {
		run.Maps = len(folder.PriorMaps)
	}
	return run
}

func afford(shape imageio.Shape, need float64, purpose, cure string) error {
	return footprint.Afford(need, "a "+picture.SizeText(shape)+" image", "for "+purpose, cure)
}

// Afford refuses an image that would not fit in memory, with a PSF of the given shape.
func (j *Spec) Afford(shape, psf imageio.Shape, workers int) error {
	shape = j.Upsampled(shape)
	if err := forward.CheckSizes(picture.Size(shape), picture.Size(psf)); err != nil {
		return err // the better reason
	}
	if j.Piece != nil {
		return afford(shape, j.footprint().Memory(shape, psf, workers), "this piece", "allow more memory, or cut the picture into more pieces")
	}
	if j.Crop != nil {
		return afford(shape, j.footprint().Memory(shape, psf, workers), "this crop and its margin", "allow more memory, or crop a smaller part")
	}
	if j.deepened {
		return afford(shape, j.footprint().Memory(shape, psf, workers), "sampling", "allow more memory, or repeat the run without --quick, which cuts it into pieces")
	}
	if err := afford(shape, j.footprint().Memory(shape, psf, workers), "this run", "crop it, or ask for fewer chains and saved draws"); err != nil {
		return TooLarge{err}
	}
	return nil
}

// TooLarge is the refusal of a whole picture, whose pieces might fit.
type TooLarge struct{ error }

// AffordComparison is Afford for one sampler after another, beside a reference.
func (j *Spec) AffordComparison(fit *restore.Fit, workers int) error {
	shape := j.Shape(fit)
	return afford(shape, j.footprint().Memory(shape, picture.ShapeOf(fit.PSF), workers)+footprint.Reference*picture.Count(shape), "a comparison", "crop it")
}

// affordMerge allows for the statistics and the saved draws of all the runs at once.
func affordMerge(shape imageio.Shape, parts []part) error {
	need := 0.0
	for _, p := range parts {
		need += p.footprint().ChainBytes(picture.Count(shape))
	}
	return afford(shape, need, "merging these runs", "allow more memory, or merge fewer")
}

// AffordReading refuses to read those arrays of a folder that match the patterns, unless they fit in memory with a copy.
func AffordReading(dir string, patterns ...string) error {
	need := 0.0
	for _, pattern := range patterns {
		names, _ := fs.Glob(os.DirFS(dir), pattern) // reading reports what is missing
		for _, name := range names {
			if info, err := os.Stat(filepath.Join(dir, name)); err == nil {
				need += 2 * float64(info.Size())
			}
		}
	}
	return footprint.Afford(need, "reading "+dir+" alone", "", "allow more memory")
}

// diskBytes allows for one checkpoint to be written beside another, if there will be two.
func (j *Spec) diskBytes(shape imageio.Shape, checkpoints float64) float64 {
	if j.NoCheckpoint {
		checkpoints = 0
	}
	return j.footprint().Disk(shape, checkpoints)
}
