package folder

import (
	"fmt"
	"strings"
)

// Pieces says how a picture was cut. Lists are by plane, row and column, without the plane unless it is a volume, and lengths count observations.
type Pieces struct {
	Count  int   `json:"count"`
	Grid   []int `json:"grid"`
	Margin []int `json:"margin"`
	// ExactWithin is whether the sampler was exact for each piece's own posterior.
	ExactWithin bool `json:"exact_within"`

	// Number, from 1, and Origin belong to the folder of one piece.
	Number int   `json:"number,omitzero"`
	Origin []int `json:"origin,omitzero"`

	// Seams is for all of them together, and WorstSeam for the one that Monte Carlo error explains least.
	Seams     Disagreement `json:"seams,omitzero"`
	WorstSeam Disagreement `json:"worst_seam,omitzero"`
	// PictureBin is the side of the squares that the PNGs average, where a whole plane would not fit in memory.
	PictureBin int `json:"png_bin,omitzero"`
}

// A Disagreement is the root mean square of the difference between two pieces, where their cores meet.
type Disagreement struct {
	// Gap is in the picture's units. The other two are in posterior standard deviations, of which a mode has none.
	Gap        float64 `json:"gap"`
	Measured   float64 `json:"measured,omitzero"`
	MonteCarlo float64 `json:"monte_carlo,omitzero"`
}

// Describe says that in a sentence or two.
func (p *Pieces) Describe() string {
	list := func(numbers []int) string { return Join(numbers, "×") }
	if p.Number > 0 {
		return fmt.Sprintf("This is piece %d of %d (%s), with a margin of %s.", p.Number, p.Count, list(p.Grid), list(p.Margin))
	}
	text := fmt.Sprintf("The picture was restored in %d pieces (%s) with margins of %s, which is approximate at the seams.", p.Count, list(p.Grid), list(p.Margin))
	switch s := p.Seams; {
	case s.MonteCarlo > 0:
		text += fmt.Sprintf(" There they differ by %.1f%% of a standard deviation, where Monte Carlo error alone would give %.1f%%.", 100*s.Measured, 100*s.MonteCarlo)
	case s.Gap > 0:
		text += fmt.Sprintf(" There they differ by %.2g, in the picture's units.", s.Gap)
	}
	return text
}

// Crop says which part of the picture the results are, and which observations they come from. Lists are as in Pieces.
type Crop struct {
	Origin     []int `json:"origin"`
	Size       []int `json:"size"`
	HeldOrigin []int `json:"held_origin"`
	HeldSize   []int `json:"held_size"`
}

// Describe says that in a sentence.
func (c *Crop) Describe() string {
	return fmt.Sprintf("This is the part of %s from %s, restored from the %s observations round it.", Join(c.Size, "×"), Join(c.Origin, ", "), Join(c.HeldSize, "×"))
}

// Join puts something between numbers.
func Join(numbers []int, between string) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", between)
}
