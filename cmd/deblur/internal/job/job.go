// Package job keeps a restoration in a folder: what was asked, the fit, the checkpoint and the results. The
// folder holds all that is needed to go on with it, to pool it with others, or to join it with other pieces.
package job

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"time"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/restore"
)

// The files that a job keeps for itself.
const (
	SpecName       = "job.json"
	observedName   = "job_observed"
	psfName        = "job_psf"
	startName      = "job_start"
	CheckpointName = "checkpoint.bin"
)

var ownFiles = []string{SpecName, observedName + ".npy", psfName + ".npy", startName + ".npy", CheckpointName}

// Spec is the content of job.json: what was asked, and a fit without its arrays.
type Spec struct {
	Format int `json:"format"`
	// Command is the command line, with the seed written out.
	Command   string   `json:"command"`
	Input     string   `json:"input"`
	PSF       string   `json:"psf"`
	PSFNotes  []string `json:"psf_notes,omitzero"`
	PSFPlanes int      `json:"psf_planes,omitzero"`
	Channels  int      `json:"channels"`
	Depth     int      `json:"depth"`
	folder.Fitted
	// Piece and Crop are nil for a whole picture.
	Piece *Piece `json:"piece,omitzero"`
	Crop  *Crop  `json:"crop,omitzero"`
	// Start is true once the folder holds the picture that the chains begin from.
	Start bool `json:"start,omitzero"`
	// Notices are about the inputs and the weights.
	folder.Notices

	// Quick stops at the first picture. The rest of the run is kept for when it is resumed.
	Quick bool `json:"quick,omitzero"`
	restore.Method
	Controls Switch `json:"controls"`
	Limits
	Seed            uint64        `json:"seed"`
	Chains          int           `json:"chains"`
	CheckpointEvery time.Duration `json:"checkpoint_every_ns"`
	NoCheckpoint    bool          `json:"no_checkpoint,omitzero"`

	restore.Questions
	SaveDraws  int      `json:"save_draws"`
	Extensions []string `json:"extensions"`
	// Curve is that of the pictures. If it is empty, they choose their own.
	Curve picture.Curve `json:"stretch,omitzero"`
	// Metadata is the input's, for the results to keep.
	Metadata imageio.Metadata `json:"metadata,omitzero"`

	// previewing makes only this session quick. deepened means that job.json still says that the job is.
	previewing, deepened bool
}

// Limits are as in chain.Settings.
type Limits struct {
	Time  time.Duration `json:"time_ns"`
	ESS   float64       `json:"ess"`
	Draws int           `json:"draws"`
}

// A Switch is a value of --controls.
type Switch string

// Controls returns what it stands for.
func (s Switch) Controls() imaging.Controls {
	return map[Switch]imaging.Controls{"on": imaging.WithControls, "off": imaging.WithoutControls}[s]
}

// Samplers lists all but the automatic choice and the mode.
var Samplers = []restore.Sampler{restore.LBPS, restore.HMC, restore.ZigZag, restore.MYULA, restore.MYUULA, restore.SKROCK, restore.PMALA}

// Take brings the spec up to date with a fit. The maps keep the names of their files.
func (j *Spec) Take(fit *restore.Fit) {
	var maps []folder.Map
	for _, name := range folder.FitMaps {
		if source, _ := j.Map(name); *name.In(&fit.Maps) != nil {
			maps = append(maps, source)
		}
	}
	j.Model, j.Findings, j.Maps = fit.Model, fit.Findings, maps
	j.Channels, j.Depth, j.Metadata, j.PSFPlanes = len(fit.Observed.Channels), fit.Observed.Depth, fit.Observed.Metadata, fit.PSF.Planes
	j.word(&j.Notices, fit.Warnings)
}

func mapFile(name folder.MapName) string { return "job_" + string(name) }

// store returns what writes the job into a folder that holds no other. job.json comes last, so a break leaves a whole job or none.
func (j *Spec) store(fit *restore.Fit) func(*folder.Folder) error {
	return func(out *folder.Folder) error {
		j.Format = folder.Format
		out.AddArray(observedName, fit.Observed)
		out.AddArray(psfName, fit.PSF)
		return j.update(out, fit, nil)
	}
}

// update writes what an estimate or new limits may change, but for the maps that are stored already.
func (j *Spec) update(out *folder.Folder, fit *restore.Fit, stored []folder.Map) error {
	for _, m := range j.Maps {
		if !slices.Contains(stored, m) {
			out.AddArray(mapFile(m.Name), *m.Name.In(&fit.Maps))
		}
	}
	if j.Start = fit.First.Start != nil; fit.First.Mean != nil && j.Start {
		out.AddFloat32s(startName, fit.First.Start)
	}
	folder.AddJSON(out, SpecName, j)
	return out.Commit()
}

func loadSpec(dir string) (*Spec, error) {
	j, path := new(Spec), filepath.Join(dir, SpecName)
	switch err := folder.ReadJSON(path, j); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s holds no run, as it has no %s: name a folder that deblur sampled into", dir, SpecName)
	case err != nil:
		return nil, err
	}
	if err := j.check(); err != nil {
		return nil, fmt.Errorf("%s is damaged (%w): restore it from a copy, or start again", path, err)
	}
	j.Prior = cmp.Or(j.Prior, restore.TV) // format 1 had no other
	return j, nil
}

// Load reads the job in a folder, which may have been written where there was more memory.
func Load(dir string) (*Spec, *restore.Fit, error) {
	j, err := loadSpec(dir)
	if err := cmp.Or(AffordReading(dir, "job_*.npy"), err); err != nil {
		return nil, nil, err
	}
	read := func(name string, planes int) *imageio.Image {
		m, failure := folder.ReadArray(dir, name, planes)
		err = cmp.Or(err, failure)
		return m
	}
	fit := &restore.Fit{Observed: read(observedName, j.Planes), PSF: read(psfName, j.PSFPlanes), Model: j.Model, Findings: j.Findings}
	for _, m := range j.Maps {
		*m.Name.In(&fit.Maps) = read(mapFile(m.Name), j.Planes)
	}
	if j.Start && err == nil {
		fit.First.Start, err = folder.ReadFloat32s(dir, startName, j.Channels)
	}
	if err != nil {
		return nil, nil, err
	}
	fit.Observed.Depth, fit.Observed.Metadata = j.Depth, j.Metadata
	if j.Channels == 3 && len(fit.Observed.Channels) == 1 { // they differed only under the mask
		fit.Observed.Channels = slices.Repeat(fit.Observed.Channels, 3)
	}
	if j.Piece != nil {
		fit.Part, fit.Survey = j.Piece.part(), j.Piece.Survey
	} else if j.Crop != nil {
		fit.Part, fit.Survey = &j.Crop.Part, j.Crop.Survey
	}
	if fit.Part != nil && picture.Box(fit.Part.Held).Size() != picture.Size(picture.ShapeOf(fit.Observed)) {
		return nil, nil, fmt.Errorf("the %s.npy in %s is not that of its job: restore it from a copy", observedName, dir)
	}
	return j, fit, nil
}

// check guards against a file that was edited. The command line has its own checks.
func (j *Spec) check() error {
	switch {
	case !(j.Level > 0 && j.Level < 1) || j.Chains < 1 || j.Upsample > forward.MostBin || j.Depth != 0 && j.Depth != 8 && j.Depth != 16:
		return errors.New("a number is out of range")
	case j.Piece != nil && !j.Piece.valid(), j.Crop != nil && (j.Crop.core().Empty() || !j.Crop.core().In(picture.Box(j.Crop.Held))):
		return errors.New("the piece does not lie in its picture")
	case !slices.Contains(Samplers, j.Sampler) && j.Sampler != restore.Mode && j.Sampler != restore.Auto:
		return fmt.Errorf("there is no sampler %q", j.Sampler)
	case slices.ContainsFunc(j.Scales, func(side int) bool { return side < 2 }):
		return errors.New("a scale is below 2")
	case slices.ContainsFunc(j.Maps, func(m folder.Map) bool { return !slices.Contains(folder.FitMaps, m.Name) }):
		return errors.New("a map is unknown")
	case slices.ContainsFunc(j.Extensions, func(e string) bool { return e != ".tif" && e != ".fits" }):
		return errors.New("a format is unknown")
	case j.Encoded() && !(j.Gamma.White > 0):
		return errors.New("the gamma has no white")
	case j.Curve != "" && j.Curve != picture.Linear && j.Curve != picture.Asinh:
		return fmt.Errorf("there is no stretch %q", j.Curve)
	}
	return nil
}
