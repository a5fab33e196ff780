package folder

import (
	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/region"
)

// Format is the version of the result folder. docs/files.md describes it.
const Format = 2

// SummaryName is the file that a Summary is kept in.
const SummaryName = "summary.json"

// Summary is the content of summary.json.
type Summary struct {
	Format   int           `json:"format"`
	Version  string        `json:"version"`
	Command  string        `json:"command"`
	Input    string        `json:"input"`
	PSF      string        `json:"psf"`
	PSFNotes []string      `json:"psf_notes,omitzero"`
	Boundary blur.Boundary `json:"boundary"`
	Model
	Level float64 `json:"level"`

	Sampler string   `json:"sampler"`
	Exact   bool     `json:"exact"`
	Seed    uint64   `json:"seed"`
	Merged  []string `json:"merged,omitzero"`
	Pieces  *Pieces  `json:"pieces,omitzero"`
	Chains  int      `json:"chains"`
	Kernel  string   `json:"kernel"`
	Workers int      `json:"workers"`

	Finished           bool    `json:"finished"`
	Seconds            float64 `json:"seconds"`
	Draws              int     `json:"draws"`
	WarmUp             int     `json:"warm_up"`
	Iterations         int     `json:"iterations,omitzero"`
	ESS                float64 `json:"ess"`
	RHat               float64 `json:"rhat,omitzero"`
	EventsPerSecond    float64 `json:"events_per_second,omitzero"`
	GradientsPerSecond float64 `json:"gradients_per_second,omitzero"`

	// MeanRange and SDRange are the values that black and white stand for in the PNGs.
	MeanRange Range `json:"mean_png_range"`
	SDRange   Range `json:"sd_png_range,omitzero"`
	// Curve runs between them. Only Asinh has softenings, which are as in a Stretch.
	Curve         Curve   `json:"png_stretch"`
	MeanSoftening float64 `json:"mean_png_softening,omitzero"`
	SDSoftening   float64 `json:"sd_png_softening,omitzero"`

	Scales      []int         `json:"scales,omitzero"`
	Regions     []Interval    `json:"regions,omitzero"`
	Comparisons []Probability `json:"comparisons,omitzero"`
	Warnings    []string      `json:"warnings"`
}

// An Interval is the posterior of a region's mean and of its sum. A circle's rectangle is the least that holds it in the frame.
type Interval struct {
	Name string `json:"name"`
	Top  int    `json:"top"`
	Left int    `json:"left"`
	Rows int    `json:"rows"`
	Cols int    `json:"cols"`
	// Front and Planes belong to a volume.
	Front  int `json:"front,omitzero"`
	Planes int `json:"planes,omitzero"`

	Circle region.Circle `json:"circle,omitzero"`
	Area   float64       `json:"area"`
	Cut    bool          `json:"cut,omitzero"`

	Mean  float64 `json:"mean"`
	SD    float64 `json:"sd"`
	Lower float64 `json:"lower"`
	Upper float64 `json:"upper"`

	Sum      float64 `json:"sum"`
	SumSD    float64 `json:"sum_sd"`
	SumLower float64 `json:"sum_lower"`
	SumUpper float64 `json:"sum_upper"`
	SumMCSE  float64 `json:"sum_mcse"`
}

// A Probability is the chance that a region is brighter than another, or than a number.
type Probability struct {
	Region      string  `json:"region"`
	Than        string  `json:"than"`
	Probability float64 `json:"probability"`
	MCSE        float64 `json:"mcse"`
}
