package restore

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
)

// A Region is a named box, or else a circle, in the results' pixels. Planes, rows and columns count from 0.
// In a volume, a region that gives no planes runs through them all.
type Region struct {
	Name string
	// Box must lie in the frame, and have at least one row and one column.
	imageio.Box
	// Circle counts if it has a radius. A pixel then counts with the share of it that lies inside.
	Circle Circle
}

// A Circle has its centre anywhere. Those of the pixels lie at whole numbers.
type Circle struct {
	Row    float64 `json:"row"`
	Col    float64 `json:"col"`
	Radius float64 `json:"radius"`
	// A Sphere is round in space: its radius is in pixels, and so spans fewer planes if those lie further apart.
	Sphere bool    `json:"sphere,omitzero"`
	Plane  float64 `json:"plane,omitzero"`
}

// Outside these, rounding would spoil the shares of the pixels on a circle's edge.
const leastRadius, mostRadius = 1e-3, 1e5

func (c Circle) check() error {
	if math.IsNaN(0*c.Plane+0*c.Row+0*c.Col) || !(c.Radius >= leastRadius && c.Radius <= mostRadius) {
		return fmt.Errorf("a circle needs a finite centre, and a radius from %g to %g pixels", leastRadius, mostRadius)
	}
	return nil
}

func (r Region) isCircle() bool { return r.Circle.Radius > 0 }

// from returns the region as it lies in a part of the image that begins at some pixel.
func (r Region) from(origin box.Point) Region {
	r.Plane, r.Row, r.Col = r.Plane-origin.Z, r.Row-origin.Y, r.Col-origin.X
	c := &r.Circle
	c.Plane, c.Row, c.Col = c.Plane-float64(origin.Z), c.Row-float64(origin.Y), c.Col-float64(origin.X)
	return r
}

// hasPlanes reports whether the region says which planes it lies in.
func (r Region) hasPlanes() bool { return r.Planes > 0 || r.Circle.Sphere }

// A name ends at the last equals sign, so it may hold others.
var (
	boxForm    = regexp.MustCompile(`^(.+)=(\d{1,9}(?:,\d{1,9}){3}(?:(?:,\d{1,9}){2})?)$`)
	circleForm = regexp.MustCompile(`^(.+)=(?i:circle:([^,=]+(?:,[^,=]+){2})|sphere:([^,=]+(?:,[^,=]+){3}))$`)
)

// ErrRegionForm is the error for text that has the form of no region.
var ErrRegionForm = errors.New("should be NAME=TOP,LEFT,ROWS,COLS or NAME=circle:ROW,COL,RADIUS, " +
	"in a volume also NAME=FRONT,TOP,LEFT,PLANES,ROWS,COLS or NAME=sphere:PLANE,ROW,COL,RADIUS")

// UnmarshalText reads NAME=TOP,LEFT,ROWS,COLS or NAME=circle:ROW,COL,RADIUS, and for a volume
// NAME=FRONT,TOP,LEFT,PLANES,ROWS,COLS or NAME=sphere:PLANE,ROW,COL,RADIUS.
func (r *Region) UnmarshalText(text []byte) error {
	match, place := boxForm.FindStringSubmatch(string(text)), r.setBox
	if match == nil {
		match, place = circleForm.FindStringSubmatch(string(text)), r.setCircle
	}
	if match == nil {
		return fmt.Errorf("%q %w", text, ErrRegionForm)
	}
	var numbers []float64
	for field := range strings.SplitSeq(strings.Join(match[2:], ""), ",") {
		x, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil {
			return fmt.Errorf("%q %w", text, ErrRegionForm)
		}
		numbers = append(numbers, x)
	}
	*r = Region{Name: match[1]}
	if err := place(numbers); err != nil {
		return fmt.Errorf("%q: %w", text, err)
	}
	return r.Validate()
}

// setBox takes four whole numbers or six, in the order of the text.
func (r *Region) setBox(n []float64) error {
	fields := []*int{&r.Row, &r.Col, &r.Rows, &r.Cols}
	if len(n) > len(fields) {
		fields = []*int{&r.Plane, &r.Row, &r.Col, &r.Planes, &r.Rows, &r.Cols}
		if n[3] == 0 {
			return errors.New("a box needs at least one plane")
		}
	}
	for k, field := range fields {
		*field = int(n[k])
	}
	return nil
}

// setCircle takes three numbers or four, in the order of the text.
func (r *Region) setCircle(n []float64) error {
	c := &r.Circle
	if c.Sphere = len(n) > 3; c.Sphere {
		c.Plane, n = n[0], n[1:]
	}
	c.Row, c.Col, c.Radius = n[0], n[1], n[2]
	return c.check()
}

// MarshalText is the reverse of UnmarshalText.
func (r Region) MarshalText() ([]byte, error) {
	switch c := r.Circle; {
	case c.Sphere:
		return fmt.Appendf(nil, "%s=sphere:%v,%v,%v,%v", r.Name, c.Plane, c.Row, c.Col, c.Radius), nil
	case r.isCircle():
		return fmt.Appendf(nil, "%s=circle:%v,%v,%v", r.Name, c.Row, c.Col, c.Radius), nil
	case r.Planes > 0:
		return fmt.Appendf(nil, "%s=%d,%d,%d,%d,%d,%d", r.Name, r.Plane, r.Row, r.Col, r.Planes, r.Rows, r.Cols), nil
	}
	return fmt.Appendf(nil, "%s=%d,%d,%d,%d", r.Name, r.Row, r.Col, r.Rows, r.Cols), nil
}

// Validate refuses a name that is not plain text, and a circle whose numbers are out of range.
func (r Region) Validate() error {
	if name := r.Name; name == "" || name != strings.TrimSpace(name) || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
		return fmt.Errorf("%.40q will not do as a region's name: give it printable text, with no space at either end", name)
	}
	if r.Circle == (Circle{}) {
		return nil
	}
	return r.Circle.check()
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

	Circle Circle `json:"circle,omitzero"`
	// Area is in pixels. Cut is true if the frame cuts a circle.
	Area float64 `json:"area"`
	Cut  bool    `json:"cut,omitzero"`

	Mean  float64 `json:"mean"`
	SD    float64 `json:"sd"`
	Lower float64 `json:"lower"`
	Upper float64 `json:"upper"`

	// Sum is the flux, as if an unblurred input had been added up over the region and its colours.
	Sum      float64 `json:"sum"`
	SumSD    float64 `json:"sum_sd"`
	SumLower float64 `json:"sum_lower"`
	SumUpper float64 `json:"sum_upper"`
	SumMCSE  float64 `json:"sum_mcse"`
}

// MarshalJSON gives null for the errors and the bounds if they are NaN, as under Quick.
func (i Interval) MarshalJSON() ([]byte, error) {
	type plain Interval
	if !math.IsNaN(i.SD) {
		return json.Marshal(plain(i))
	}
	return json.Marshal(struct {
		plain
		SD       *float64 `json:"sd"`
		Lower    *float64 `json:"lower"`
		Upper    *float64 `json:"upper"`
		SumSD    *float64 `json:"sum_sd"`
		SumLower *float64 `json:"sum_lower"`
		SumUpper *float64 `json:"sum_upper"`
		SumMCSE  *float64 `json:"sum_mcse"`
	}{plain: plain(i)})
}

// UnmarshalJSON is the reverse of MarshalJSON.
func (i *Interval) UnmarshalJSON(text []byte) error {
	type plain Interval
	null := math.NaN()
	*i = Interval{SD: null, Lower: null, Upper: null, SumSD: null, SumLower: null, SumUpper: null, SumMCSE: null}
	return json.Unmarshal(text, (*plain)(i))
}

// A Probability is the chance that a region is brighter than another, or than a number.
type Probability struct {
	Region      string  `json:"region"`
	Than        string  `json:"than"`
	Probability float64 `json:"probability"`
	MCSE        float64 `json:"mcse"`
}
