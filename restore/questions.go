package restore

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
)

// A Comparison asks whether a region's mean is above that of another, or above a number.
type Comparison struct{ Region, Than string }

var comparisonForm = regexp.MustCompile(`^\s*([^>\s][^>]*?)\s*>\s*([^>\s][^>]*?)\s*$`)

// UnmarshalText reads NAME>NAME or NAME>NUMBER.
func (c *Comparison) UnmarshalText(text []byte) error {
	match := comparisonForm.FindStringSubmatch(string(text))
	if match == nil {
		return fmt.Errorf("%q should be 'NAME>NAME' or 'NAME>NUMBER', in quotes", text)
	}
	c.Region, c.Than = match[1], match[2]
	return nil
}

// MarshalText is the reverse of UnmarshalText.
func (c Comparison) MarshalText() ([]byte, error) { return []byte(c.Region + ">" + c.Than), nil }

// Questions are what to ask of the posterior beside each pixel's mean and interval. Their statistics are taken as the run goes.
type Questions struct {
	// Level is the mass of the central credible intervals, 0.9 by default.
	Level float64 `json:"level"`
	// Scales are the sides of squares, or of a volume's cubes, whose means get intervals.
	Scales []int `json:"scales"`
	// Regions get intervals for their sums and their means, which allow for the correlation between pixels.
	Regions     []Region     `json:"regions"`
	Comparisons []Comparison `json:"comparisons"`
}

// Check returns what Sample would make of the questions, for results of some shape and Aspect.
func (q Questions) Check(shape imageio.Shape, aspect float64) ([]Warning, error) {
	a, err := q.lay(shape, aspect, box.Point{})
	if err != nil {
		return nil, err
	}
	return a.doubts, nil
}

// An answerer is regions and comparisons that are laid on an image.
type answerer struct {
	apertures   []aperture
	comparisons []Comparison
	tests       []func(means []float64) bool
	doubts      []Warning
}

// lay takes an image that begins at some pixel of the whole picture.
func (q Questions) lay(shape imageio.Shape, aspect float64, origin box.Point) (*answerer, error) {
	if !(q.Level >= 0 && q.Level < 1) || slices.ContainsFunc(q.Scales, func(side int) bool { return side < 2 }) {
		return nil, errors.New("the level must lie between 0 and 1, and a scale must be at least 2")
	}
	an, index := &answerer{comparisons: q.Comparisons}, make(map[string]int, len(q.Regions))
	outside, cut := Warning{}, Warning{Kind: CircleCut}
	for k, r := range q.Regions {
		if err := r.Validate(); err != nil {
			return nil, err
		}
		a := r.from(origin).in(shape, aspect)
		switch _, taken := index[r.Name]; {
		case taken:
			return nil, fmt.Errorf("two regions are named %s: rename one", r.Name)
		case r.hasPlanes() && aspect == 0:
			return nil, fmt.Errorf("the region %s has planes, and the picture has none: read it as a volume, or give a rectangle or a circle", r.Name)
		case a.area == 0 || a.cut && !r.isCircle():
			outside.count(r.Name)
		case a.cut:
			cut.count(r.Name)
		}
		index[r.Name], an.apertures = k, append(an.apertures, a)
	}
	switch {
	case outside.Count > 0 && aspect > 0:
		return nil, fmt.Errorf("the region %s is empty, or leaves the %s volume: move or remove it, with planes, rows and columns in that order and counted from 0",
			outside.regions(), picture.SizeText(shape))
	case outside.Count > 0:
		return nil, fmt.Errorf("the region %s is empty, or leaves the %s image: move or remove it, with rows before columns and both counted from 0",
			outside.regions(), picture.SizeText(shape))
	case cut.Count > 0:
		an.doubts = append(an.doubts, cut)
	}
	for _, c := range q.Comparisons {
		a, known := index[c.Region]
		b, named := index[c.Than]
		threshold, err := strconv.ParseFloat(c.Than, 64)
		if !known || !named && err != nil {
			return nil, fmt.Errorf("%s>%s names a region that is not defined", c.Region, c.Than)
		}
		if named && err == nil {
			an.doubts = append(an.doubts, Warning{Kind: NumberIsRegion, Region: c.Than, Found: threshold})
		}
		an.tests = append(an.tests, func(means []float64) bool {
			return named && means[a] > means[b] || !named && means[a] > threshold
		})
	}
	return an, nil
}

// appendAnswers appends the regions' means in a draw, and then for each comparison 1 if it holds and 0 if not.
// A sum is a multiple of its mean, and needs no statistics of its own.
func (an *answerer) appendAnswers(dst, draw []float64) []float64 {
	first := len(dst)
	for k := range an.apertures {
		dst = append(dst, an.apertures[k].mean(draw))
	}
	for _, holds := range an.tests {
		dst = append(dst, 0)
		if holds(dst[first:]) {
			dst[len(dst)-1] = 1
		}
	}
	return dst
}
