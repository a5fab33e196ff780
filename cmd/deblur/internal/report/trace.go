package report

import (
	"fmt"
	"slices"
	"strings"

	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

// A Trace is one number along each chain.
type Trace restore.Trace

// Range returns the least and the greatest value.
func (t Trace) Range() picture.Range {
	all := slices.Concat(t.Chains...)
	return picture.Range{slices.Min(all), slices.Max(all)}
}

// Lines returns the points of as many chains as can be told apart, in a box 100 wide and high.
func (t Trace) Lines() (lines []string) {
	const mostChains = 16
	r := t.Range()
	for _, values := range t.Chains[:min(len(t.Chains), mostChains)] {
		var points strings.Builder
		for k, x := range values {
			fmt.Fprintf(&points, "%.1f,%.1f ", 100*float64(k)/float64(max(1, len(values)-1)), 98-96*r.Share(x))
		}
		lines = append(lines, points.String())
	}
	return lines
}
