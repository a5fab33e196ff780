package region

import (
	"fmt"
	"regexp"
	"strconv"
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

// Questions are regions and comparisons that suit an image.
type Questions struct {
	// Doubts say where they may not be what was meant.
	Doubts []string

	apertures []Aperture
	tests     []func(means []float64) bool
}

// Ask checks the questions against an image.
func Ask(f Frame, regions []Region, comparisons []Comparison) (*Questions, error) {
	q, index := new(Questions), make(map[string]int, len(regions))
	var outside, cut []string
	for k, r := range regions {
		a := r.In(f)
		switch _, taken := index[r.Name]; {
		case taken:
			return nil, fmt.Errorf("two regions are named %s: rename one", r.Name)
		case r.hasPlanes() && f.Planes == 0:
			return nil, fmt.Errorf("the region %s has planes, and the picture has none: add --volume, or give a rectangle or a circle", r.Name)
		case a.Area == 0 || a.Cut && !r.IsCircle():
			outside = append(outside, r.Name)
		case a.Cut:
			cut = append(cut, r.Name)
		}
		index[r.Name], q.apertures = k, append(q.apertures, a)
	}
	if len(outside) > 0 && f.Planes > 0 {
		return nil, fmt.Errorf("the region %s is empty, or leaves the %d×%d×%d volume: move or remove it, with planes, rows and columns in that order and counted from 0",
			firstOf(outside), f.Planes, f.Rows, f.Cols)
	}
	if len(outside) > 0 {
		return nil, fmt.Errorf("the region %s is empty, or leaves the %d×%d image: move or remove it, with rows before columns and both counted from 0",
			firstOf(outside), f.Rows, f.Cols)
	}
	if len(cut) > 0 {
		q.Doubts = append(q.Doubts, fmt.Sprintf("the frame cuts the circle %s, so its sum lacks the light outside", firstOf(cut)))
	}
	for _, c := range comparisons {
		a, known := index[c.Region]
		b, named := index[c.Than]
		threshold, err := strconv.ParseFloat(c.Than, 64)
		if !known || !named && err != nil {
			return nil, fmt.Errorf("%s>%s names a region that no --region defines", c.Region, c.Than)
		}
		if named && err == nil {
			q.Doubts = append(q.Doubts, fmt.Sprintf("%s>%s compares with the region %[2]s: for the number, write %+g", c.Region, c.Than, threshold))
		}
		q.tests = append(q.tests, func(means []float64) bool {
			return named && means[a] > means[b] || !named && means[a] > threshold
		})
	}
	return q, nil
}

func firstOf(names []string) string {
	if len(names) == 1 {
		return names[0]
	}
	return fmt.Sprintf("%s (like %d more)", names[0], len(names)-1)
}

// Append appends the regions' means in a draw, and then for each comparison 1 if it holds and 0 if not.
// Checkpoints hold statistics of just these numbers. A sum is a multiple of its mean, and needs none.
func (q *Questions) Append(dst, draw []float64) []float64 {
	first := len(dst)
	for k := range q.apertures {
		dst = append(dst, q.apertures[k].Mean(draw))
	}
	for _, holds := range q.tests {
		dst = append(dst, 0)
		if holds(dst[first:]) {
			dst[len(dst)-1] = 1
		}
	}
	return dst
}
