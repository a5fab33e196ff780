package tiff

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
)

// ErrCalibration is returned for a calibration that cannot be applied.
var ErrCalibration = errors.New("its ImageJ calibration is incomplete, or of a kind that is not supported")

// imageJNotes are the lines of key=value that ImageJ writes as a description. They are empty for other files.
type imageJNotes string

func (d *directory) readNotes() {
	if description := d.description(); strings.HasPrefix(description, "ImageJ=") {
		d.imageJ = imageJNotes(description)
	}
}

func (n imageJNotes) text(key string) string {
	_, rest, _ := strings.Cut(string(n), "\n"+key+"=")
	value, _, _ := strings.Cut(rest, "\n")
	return strings.Trim(value, " \r\x00")
}

func (n imageJNotes) number(key string) (float64, bool) {
	x, err := strconv.ParseFloat(n.text(key), 64)
	return x, err == nil && !math.IsNaN(x-x)
}

// hasSlices reports whether the images lie at several depths.
func (n imageJNotes) hasSlices() bool {
	count := func(key string) float64 { x, _ := n.number(key); return max(1, x) }
	return count("slices") > 1 || count("images") > count("channels")*count("frames")
}

// A curve is a kind of calibration, with so many coefficients.
type curve struct {
	coefficients int
	at           func(c []float64, x float64) float64
}

// imageJCurves are in the order of ImageJ's numbers for them.
var imageJCurves = []curve{
	{2, polynomial},
	{3, polynomial},
	{4, polynomial},
	{5, polynomial},
	{2, func(c []float64, x float64) float64 { return c[0] * math.Exp(c[1]*x) }},
	{2, func(c []float64, x float64) float64 { return c[0] * math.Pow(x, c[1]) }},
	{2, func(c []float64, x float64) float64 { return c[0] * math.Log(c[1]*x) }},
	{4, func(c []float64, x float64) float64 { return c[3] + (c[0]-c[3])/(1+math.Pow(x/c[2], c[1])) }}, // Rodbard's
}

func polynomial(c []float64, x float64) (y float64) {
	for _, coefficient := range slices.Backward(c) {
		y = y*x + coefficient
	}
	return y
}

// calibration returns the function from stored to measured values, or nil if they are the same.
// It is also how ImageJ stores signed integers.
func (n imageJNotes) calibration() (func(float64) float64, error) {
	const none = "20"
	if n.text("cf") == "" || n.text("cf") == none {
		return nil, nil
	}
	kind, err := strconv.Atoi(n.text("cf"))
	if err != nil || kind < 0 || kind >= len(imageJCurves) {
		return nil, ErrCalibration
	}
	curve := imageJCurves[kind]
	c := make([]float64, curve.coefficients)
	for k := range c {
		var ok bool
		if c[k], ok = n.number("c" + strconv.Itoa(k)); !ok {
			return nil, ErrCalibration
		}
	}
	if kind == 0 && c[0] == 0 && c[1] == 1 {
		return nil, nil
	}
	least := math.Inf(-1)
	if n.text("zeroclip") == "true" {
		least = 0
	}
	return func(x float64) float64 {
		y := max(least, curve.at(c, x))
		if math.IsInf(y, 0) { // the logarithm of zero
			return math.NaN()
		}
		return y
	}, nil
}
