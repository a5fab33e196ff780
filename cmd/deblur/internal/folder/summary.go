package folder

import (
	"slices"

	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

// Format is the version of the result folder. docs/files.md describes it.
const Format = 3

// SummaryName is the file that a Summary is kept in.
const SummaryName = "summary.json"

// Summary is the content of summary.json.
type Summary struct {
	Format   int      `json:"format"`
	Version  string   `json:"version"`
	Command  string   `json:"command"`
	Input    string   `json:"input"`
	PSF      string   `json:"psf"`
	PSFNotes []string `json:"psf_notes,omitzero"`
	Fitted
	Level float64 `json:"level"`

	Sampler string   `json:"sampler"`
	Exact   bool     `json:"exact"`
	Seed    uint64   `json:"seed"`
	Merged  []string `json:"merged,omitzero"`
	Pieces  *Pieces  `json:"pieces,omitzero"`
	Crop    *Crop    `json:"crop,omitzero"`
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
	MeanRange picture.Range `json:"mean_png_range"`
	SDRange   picture.Range `json:"sd_png_range,omitzero"`
	// Curve runs between them. Only Asinh has softenings, which are as in a Stretch.
	Curve         picture.Curve `json:"png_stretch"`
	MeanSoftening float64       `json:"mean_png_softening,omitzero"`
	SDSoftening   float64       `json:"sd_png_softening,omitzero"`

	Scales      []int                 `json:"scales,omitzero"`
	Regions     []restore.Interval    `json:"regions,omitzero"`
	Comparisons []restore.Probability `json:"comparisons,omitzero"`
	Notices
}

// Quick reports whether the results are only the first picture.
func (s *Summary) Quick() bool { return s.Sampler == string(restore.Quick) }

// Notices are warnings in words. The kinds go with them one by one, and are empty for the command's own and for those of earlier formats.
type Notices struct {
	Warnings     []string       `json:"warnings"`
	WarningKinds []restore.Kind `json:"warning_kinds,omitzero"`
}

// Warn adds some of the command's own, unless they are empty.
func (n *Notices) Warn(texts ...string) {
	for _, text := range texts {
		n.Add("", text)
	}
}

// Add adds one, unless it is there already. It leaves any copy of the notices as it was.
func (n *Notices) Add(kind restore.Kind, text string) {
	if text == "" || slices.Contains(n.Warnings, text) {
		return
	}
	kinds := make([]restore.Kind, len(n.Warnings), len(n.Warnings)+1)
	copy(kinds, n.WarningKinds)
	n.Warnings, n.WarningKinds = append(slices.Clip(n.Warnings), text), append(kinds, kind)
}

// Kind returns that of the k-th.
func (n *Notices) Kind(k int) restore.Kind {
	if k < len(n.WarningKinds) {
		return n.WarningKinds[k]
	}
	return ""
}
