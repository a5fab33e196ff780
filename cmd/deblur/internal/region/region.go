// Package region asks a posterior about parts of an image, as in aperture photometry.
// Draws list their pixels by channel, row and column.
package region

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Region is a named rectangle, or else a circle. Rows and columns count from 0.
type Region struct {
	Name string
	Box
	Circle Circle
}

// A Box is a rectangle of whole pixels.
type Box struct{ Top, Left, Rows, Cols int }

// A Circle has its centre anywhere. Those of the pixels lie at whole numbers.
type Circle struct {
	Row    float64 `json:"row"`
	Col    float64 `json:"col"`
	Radius float64 `json:"radius"`
}

// Outside these, rounding would spoil the shares of the pixels on a circle's edge.
const leastRadius, mostRadius = 1e-3, 1e5

func (c Circle) check() error {
	if math.IsNaN(0*c.Row+0*c.Col) || !(c.Radius >= leastRadius && c.Radius <= mostRadius) {
		return fmt.Errorf("a circle needs a finite centre, and a radius from %g to %g pixels", leastRadius, mostRadius)
	}
	return nil
}

// IsCircle reports whether the region is its Circle, and not its Box.
func (r Region) IsCircle() bool { return r.Circle.Radius > 0 }

// A name ends at the last equals sign, so it may hold others.
var (
	boxForm    = regexp.MustCompile(`^(.+)=(\d{1,9}),(\d{1,9}),(\d{1,9}),(\d{1,9})$`)
	circleForm = regexp.MustCompile(`^(.+)=(?i:circle):([^,=]+),([^,=]+),([^,=]+)$`)
)

// ErrForm is the error for text that has the form of no region.
var ErrForm = errors.New("should be NAME=TOP,LEFT,ROWS,COLS or NAME=circle:ROW,COL,RADIUS")

// UnmarshalText reads NAME=TOP,LEFT,ROWS,COLS or NAME=circle:ROW,COL,RADIUS.
func (r *Region) UnmarshalText(text []byte) error {
	if match := boxForm.FindStringSubmatch(string(text)); match != nil {
		*r = Region{Name: match[1]}
		for k, n := range []*int{&r.Top, &r.Left, &r.Rows, &r.Cols} {
			*n, _ = strconv.Atoi(match[2+k]) // the pattern has checked it
		}
		return checkName(r.Name)
	}
	match := circleForm.FindStringSubmatch(string(text))
	if match == nil {
		return fmt.Errorf("%q %w", text, ErrForm)
	}
	*r = Region{Name: match[1]}
	for k, x := range []*float64{&r.Circle.Row, &r.Circle.Col, &r.Circle.Radius} {
		var err error
		if *x, err = strconv.ParseFloat(strings.TrimSpace(match[2+k]), 64); err != nil {
			return fmt.Errorf("%q %w", text, ErrForm)
		}
	}
	if err := r.Circle.check(); err != nil {
		return fmt.Errorf("%q: %w", text, err)
	}
	return checkName(r.Name)
}

// MarshalText is the reverse of UnmarshalText.
func (r Region) MarshalText() ([]byte, error) {
	if c := r.Circle; r.IsCircle() {
		return fmt.Appendf(nil, "%s=circle:%v,%v,%v", r.Name, c.Row, c.Col, c.Radius), nil
	}
	return fmt.Appendf(nil, "%s=%d,%d,%d,%d", r.Name, r.Top, r.Left, r.Rows, r.Cols), nil
}

func checkName(name string) error {
	if name == "" || name != strings.TrimSpace(name) || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
		return fmt.Errorf("%.40q will not do as a region's name: give it printable text, with no space at either end", name)
	}
	return nil
}
