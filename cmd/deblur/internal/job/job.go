// Package job is one run of deblur, from an observation to a folder of results. The
// folder holds all that is needed to go on with it.
package job

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"time"

	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/region"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/estimate/weights"
	"example.com/carom/internal/pixel/forward"
)

// The files that a job keeps for itself.
const (
	SpecName       = "job.json"
	observedName   = "job_observed"
	psfName        = "job_psf"
	CheckpointName = "checkpoint.bin"
)

var ownFiles = []string{SpecName, observedName + ".npy", psfName + ".npy", CheckpointName}

// Spec is the content of job.json.
type Spec struct {
	Format int `json:"format"`
	// Command is the command line, with the seed written out.
	Command   string        `json:"command"`
	Input     string        `json:"input"`
	PSF       string        `json:"psf"`
	PSFNotes  []string      `json:"psf_notes,omitzero"`
	PSFPlanes int           `json:"psf_planes,omitzero"`
	Channels  int           `json:"channels"`
	Depth     int           `json:"depth"`
	Boundary  blur.Boundary `json:"boundary"`
	ExactPSF  bool          `json:"exact_psf"`
	// SharpenedPSF is true if the PSF allows for point sources between the pixels' centres.
	SharpenedPSF bool `json:"sharpened_psf,omitzero"`
	// A weight is zero until it has been estimated.
	folder.Model
	// Allowance is what an error in the PSF adds to StoredSigma, in units of light.
	Allowance float64 `json:"allowance,omitzero"`
	// Piece is nil for a whole picture.
	Piece *Piece `json:"piece,omitzero"`
	// Warnings are those about the inputs and the weights.
	Warnings []string `json:"warnings"`

	Method
	Limits
	Seed            uint64        `json:"seed"`
	Chains          int           `json:"chains"`
	CheckpointEvery time.Duration `json:"checkpoint_every_ns"`
	NoCheckpoint    bool          `json:"no_checkpoint,omitzero"`

	Level       float64             `json:"level"`
	SaveDraws   int                 `json:"save_draws"`
	Extensions  []string            `json:"extensions"`
	Scales      []int               `json:"scales"`
	Regions     []region.Region     `json:"regions"`
	Comparisons []region.Comparison `json:"comparisons"`
	// Curve is that of the pictures. If it is empty, they choose their own.
	Curve folder.Curve `json:"stretch,omitzero"`
	// Metadata is the input's, for the results to keep.
	Metadata imageio.Metadata `json:"metadata,omitzero"`
}

// Limits are as in chain.Settings.
type Limits struct {
	Time  time.Duration `json:"time_ns"`
	ESS   float64       `json:"ess"`
	Draws int           `json:"draws"`
}

// A Job is a Spec with its arrays.
type Job struct {
	Spec
	Observed *imageio.Image
	// Kernel holds the PSF's weights: one for all channels, or one for each.
	Kernel *imageio.Image
	maps   map[folder.MapName]*imageio.Image
	// findings are the adaptive prior's.
	findings weights.Survey
}

func mapFile(name folder.MapName) string { return "job_" + string(name) }

// store writes the job into a folder that holds no other. job.json comes last, so a break leaves a whole job or none.
func (j *Job) store(out *folder.Folder) error {
	j.Format, j.Channels, j.Depth = folder.Format, len(j.Observed.Channels), j.Observed.Depth
	j.Metadata = j.Observed.Metadata
	j.PSFPlanes = j.Kernel.Planes
	out.AddArray(observedName, j.Observed)
	out.AddArray(psfName, j.Kernel)
	return j.storeSpec(out)
}

// storeSpec writes what an estimate or new limits may change.
func (j *Job) storeSpec(out *folder.Folder) error {
	for _, m := range j.Maps {
		out.AddArray(mapFile(m.Name), j.maps[m.Name])
	}
	folder.AddJSON(out, SpecName, &j.Spec)
	return out.Commit()
}

func loadSpec(dir string) (s Spec, _ error) {
	path := filepath.Join(dir, SpecName)
	switch err := folder.ReadJSON(path, &s); {
	case errors.Is(err, fs.ErrNotExist):
		return s, fmt.Errorf("%s holds no run, as it has no %s: name a folder that deblur sampled into", dir, SpecName)
	case err != nil:
		return s, err
	}
	if err := s.check(); err != nil {
		return s, fmt.Errorf("%s is damaged (%w): restore it from a copy, or start again", path, err)
	}
	return s, nil
}

// Load reads the job in a folder.
func Load(dir string) (*Job, error) {
	spec, err := loadSpec(dir)
	if err != nil {
		return nil, err
	}
	j := &Job{Spec: spec}
	if err := j.readObserved(dir); err != nil {
		return nil, err
	}
	if j.Kernel, err = folder.ReadArray(dir, psfName, j.PSFPlanes); err != nil {
		return nil, err
	}
	j.Prior = cmp.Or(j.Prior, folder.TV) // format 1 had no other
	if j.Piece != nil && j.Piece.Size != extent(folder.ShapeOf(j.Observed)) {
		return nil, fmt.Errorf("the %s.npy in %s is not that of its job: restore it from a copy", observedName, dir)
	}
	for _, m := range j.Maps {
		values, err := folder.ReadArray(dir, mapFile(m.Name), j.Planes)
		if err != nil {
			return nil, err
		}
		j.SetMap(m.Name, values)
	}
	return j, nil
}

func (j *Job) readObserved(dir string) (err error) {
	if j.Observed, err = folder.ReadArray(dir, observedName, j.Planes); err != nil {
		return err
	}
	j.Observed.Depth, j.Observed.Metadata = j.Depth, j.Metadata
	if j.Channels == 3 && len(j.Observed.Channels) == 1 { // they differed only under the mask
		j.Observed.Channels = slices.Repeat(j.Observed.Channels, 3)
	}
	return nil
}

// check guards against a file that was edited. The command line has its own checks.
func (s *Spec) check() error {
	switch {
	case !(s.Level > 0 && s.Level < 1) || s.Chains < 1 || s.Upsample > forward.MostBin || s.Depth != 0 && s.Depth != 8 && s.Depth != 16:
		return errors.New("a number is out of range")
	case s.Piece != nil && !s.Piece.valid():
		return errors.New("the piece does not lie in its picture")
	case !slices.Contains(Samplers, s.Sampler) && s.Sampler != Mode && s.Sampler != Auto:
		return fmt.Errorf("there is no sampler %q", s.Sampler)
	case slices.ContainsFunc(s.Scales, func(side int) bool { return side < 2 }):
		return errors.New("a scale is below 2")
	case slices.ContainsFunc(s.Maps, func(m folder.Map) bool { return mapFields(new(imaging.Maps))[m.Name] == nil }):
		return errors.New("a map is unknown")
	case slices.ContainsFunc(s.Extensions, func(e string) bool { return e != ".tif" && e != ".fits" }):
		return errors.New("a format is unknown")
	case s.Gamma.Bends() && !(s.Gamma.White > 0):
		return errors.New("the gamma has no white")
	case s.Curve != "" && s.Curve != folder.Linear && s.Curve != folder.Asinh:
		return fmt.Errorf("there is no stretch %q", s.Curve)
	}
	return nil
}
