package problem

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/pixel/forward"
)

// A setting is a number, or else a map.
type setting struct {
	name   string
	number float64
	values mat.Matrix
}

func (s setting) given() bool { return s.number != 0 || s.values != nil }

func (s setting) at(row, col int) float64 { return forward.ValueAt(s.number, s.values, row, col) }

// A rule is what the values of a setting must be.
type rule struct {
	what       string
	allows     func(float64) bool
	rows, cols int
	shape      string
	// counts says whether a place of a map matters.
	counts func(row, col int) bool
}

func (s setting) fault(format string, values ...any) error {
	return &forward.MapError{Name: s.name, Fault: fmt.Sprintf(format, values...)}
}

// checkSetting returns the extent of one, which is zero if it is not given.
func (p *Problem) checkSetting(s setting, r rule) (extent, error) {
	switch {
	case s.values == nil && (s.number == 0 || r.allows(s.number)):
		return extent{s.number, s.number}, nil
	case s.values == nil:
		return extent{}, fmt.Errorf("%s is %g, and must be %s", s.name, s.number, r.what)
	case s.number != 0:
		return extent{}, fmt.Errorf("%s is both a number and a map: give one", s.name)
	}
	if rows, cols := s.values.Dims(); rows != r.rows || cols != r.cols {
		return extent{}, s.fault("is %d×%d, and must have %s, %d×%d", rows, cols, r.shape, r.rows, r.cols)
	}
	e := emptyExtent
	for i := range r.rows {
		for j := range r.cols {
			if x := s.values.At(i, j); r.counts(i, j) {
				if !r.allows(x) {
					return e, s.fault("holds %g at %s, where it must be %s", x, p.describe(s.values, i, j), r.what)
				}
				e = e.with(x)
			}
		}
	}
	return e, nil
}

// checkObservedSetting checks one that has a value for each observation that exists.
func (p *Problem) checkObservedSetting(s setting, what string, allows func(float64) bool) (extent, error) {
	rows, cols := p.Observed.Dims()
	if s.values != nil {
		what += ", unless that pixel is masked"
	}
	return p.checkSetting(s, rule{what, allows, rows, cols, "the picture's shape", p.seen})
}

// resultsRule allows a number from zero up to most at each pixel of the results.
func (p *Problem) resultsRule(what string, most float64) rule {
	rows, cols := p.Observed.Dims()
	return rule{
		what, func(x float64) bool { return x >= 0 && x <= most },
		p.bin() * rows, p.bin() * cols, "the results' shape", func(int, int) bool { return true },
	}
}
