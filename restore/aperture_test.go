package restore

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/testkit"
)

var flat = imageio.Shape{Rows: 30, Cols: 40, Channels: 1}

func TestACircleHasItsAreaAndItsCentre(t *testing.T) {
	ramp := make([]float64, flat.Rows*flat.Cols)
	for at := range ramp {
		ramp[at] = float64(3*(at/flat.Cols) + at%flat.Cols)
	}
	rapid.Check(t, func(t *rapid.T) {
		c := Circle{Row: rapid.Float64Range(10, 19).Draw(t, "row"), Col: rapid.Float64Range(10, 29).Draw(t, "col"), Radius: rapid.Float64Range(0.01, 10).Draw(t, "radius")}
		a := Region{Circle: c}.in(flat, 0)
		if want := math.Pi * c.Radius * c.Radius; a.cut || math.Abs(a.area/want-1) > 1e-6 {
			t.Errorf("the area is %g, want %g", a.area, want)
		}
		// The pixels' steps leave at most 0.011 of each slope at a radius of 3.
		if got, want := a.mean(ramp), 3*c.Row+c.Col; c.Radius >= 3 && math.Abs(got-want) > 0.05 {
			t.Errorf("the mean of a ramp is %g, want %g", got, want)
		}
	})
}

func TestTheFrameCutsCircles(t *testing.T) {
	for _, c := range []struct {
		circle Circle
		area   float64
		box    imageio.Box
		cut    bool
	}{
		{Circle{Row: 2.5, Col: 2.5, Radius: 3}, 9 * math.Pi, imageio.Box{Row: 0, Col: 0, Rows: 6, Cols: 6}, false},
		{Circle{Row: -0.5, Col: 20, Radius: 2}, 2 * math.Pi, imageio.Box{Row: 0, Col: 18, Rows: 2, Cols: 5}, true},
		{Circle{Row: 29.5, Col: 39.5, Radius: 2}, math.Pi, imageio.Box{Row: 28, Col: 38, Rows: 2, Cols: 2}, true},
		{Circle{Row: 10, Col: -1.5, Radius: 2}, 4*math.Pi/3 - math.Sqrt(3), imageio.Box{Row: 8, Col: 0, Rows: 5, Cols: 1}, true},
		{Circle{Row: 0, Col: 0, Radius: 1000}, 1200, imageio.Box{Row: 0, Col: 0, Rows: 30, Cols: 40}, true},
	} {
		if a := (Region{Circle: c.circle}).in(flat, 0); math.Abs(a.area-c.area) > 1e-9 || a.Box != c.box || a.cut != c.cut {
			t.Errorf("%v has area %g in %v, cut %t", c.circle, a.area, a.Box, a.cut)
		}
	}
}

func parse(texts ...string) ([]Region, error) {
	regions := make([]Region, len(texts))
	for k, text := range texts {
		if err := regions[k].UnmarshalText([]byte(text)); err != nil {
			return nil, err
		}
	}
	return regions, nil
}

func TestAnswersCoverAllColours(t *testing.T) {
	regions := testkit.Must(parse("a b=0,1,2,1", "7=circle:0,0,0.25"))
	q := testkit.Must(Questions{Regions: regions, Comparisons: []Comparison{{"a b", "7"}, {"a b", "+7"}}}.lay(imageio.Shape{Rows: 2, Cols: 2, Channels: 3}, 0, box.Point{}))
	got := q.appendAnswers(nil, []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11})
	if !slices.EqualFunc(got, []float64{6, 4, 1, 0}, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
		t.Errorf("the answers are %v", got)
	}
	if len(q.doubts) != 1 || !strings.Contains(q.doubts[0].String(), "write +7") {
		t.Errorf("the doubts are %q", q.doubts)
	}
}

func TestBadRegionsAreRefused(t *testing.T) {
	for texts, want := range map[string]string{
		"a=1,2,3":                       "should be",
		"a=circle:1,2,x":                "should be",
		"a=circle:1,2,0":                "a radius from",
		"a=circle:inf,2,1":              "finite centre",
		"\xff=1,1,1,1":                  "printable",
		"a=1,1,0,1":                     "is empty",
		"a=29,0,2,1":                    "leaves the 30×40",
		"a=circle:-2,-2,2":              "leaves the 30×40",
		"a=circle:1e300,0,2 b=40,0,1,1": "a (like 1 more)",
		"a=1,1,1,1 a=circle:5,5,1":      "two regions",
	} {
		regions, err := parse(strings.Fields(texts)...)
		if err == nil {
			_, err = Questions{Regions: regions}.Check(flat, 0)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v", texts, err)
		}
	}
}
