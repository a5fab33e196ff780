package folder

import "example.com/carom/blur"

// Format is the version of the result folder. docs/files.md describes it.
const Format = 1

// Summary is the content of summary.json.
type Summary struct {
	Format   int           `json:"format"`
	Input    string        `json:"input"`
	PSF      string        `json:"psf"`
	Boundary blur.Boundary `json:"boundary"`
	Sigma    float64       `json:"sigma"`
	Alpha    float64       `json:"alpha"`
	Level    float64       `json:"level"`

	Sampler string `json:"sampler"`
	Exact   bool   `json:"exact"`
	Seed    uint64 `json:"seed"`
	Kernel  string `json:"kernel"`
	Workers int    `json:"workers"`

	Seconds            float64 `json:"seconds"`
	Draws              int     `json:"draws"`
	WarmUp             int     `json:"warm_up"`
	ESS                float64 `json:"ess"`
	EventsPerSecond    float64 `json:"events_per_second,omitzero"`
	GradientsPerSecond float64 `json:"gradients_per_second,omitzero"`

	// MeanRange and SDRange are the values that black and white stand for in the PNGs.
	MeanRange Range    `json:"mean_png_range"`
	SDRange   Range    `json:"sd_png_range,omitzero"`
	Warnings  []string `json:"warnings"`
}
