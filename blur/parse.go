package blur

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// ErrUnknownName is returned by Parse for text that does not begin with a PSF's name.
var ErrUnknownName = errors.New("not one of box:N, gaussian:SD, disk:RADIUS, motion:LENGTH,DEGREES, moffat:FWHM,BETA and airy:RADIUS")

var named = []struct {
	name, form   string
	fewest, most int // numbers
	build        func(numbers []float64) (*PSF, error)
}{
	{"box", "N", 1, 1, func(n []float64) (*PSF, error) {
		if err := checkSide(n[0]); err != nil {
			return nil, err
		}
		if side := int(n[0]); float64(side) == n[0] {
			return Box(side)
		}
		return nil, errors.New("a box's side must be a whole number")
	}},
	{"gaussian", "SD, or gaussian:[Z,]Y,X", 1, 3, func(n []float64) (*PSF, error) {
		switch len(n) {
		case 1:
			return Gaussian(n[0])
		case 2:
			return AxisGaussian(0, n[0], n[1])
		}
		return AxisGaussian(n[0], n[1], n[2])
	}},
	{"disk", "RADIUS", 1, 1, func(n []float64) (*PSF, error) { return Disk(n[0]) }},
	{"motion", "LENGTH,DEGREES", 2, 2, func(n []float64) (*PSF, error) { return Motion(n[0], n[1]) }},
	{"moffat", "FWHM,BETA[,SIZE]", 2, 3, func(n []float64) (*PSF, error) {
		side, err := optionalSide(n[2:])
		if err != nil {
			return nil, err
		}
		return Moffat(n[0], n[1], side)
	}},
	{"airy", "RADIUS[,SIZE]", 1, 2, func(n []float64) (*PSF, error) {
		side, err := optionalSide(n[1:])
		if err != nil {
			return nil, err
		}
		return Airy(n[0], side)
	}},
}

// optionalSide returns 0 if there is no number.
func optionalSide(n []float64) (int, error) {
	if len(n) == 0 {
		return 0, nil
	}
	if err := checkSide(n[0]); err != nil {
		return 0, err
	}
	if math.Mod(n[0], 2) != 1 {
		return 0, errOddSide
	}
	return int(n[0]), nil
}

// Parse reads box:N, gaussian:SD, disk:RADIUS, motion:LENGTH,DEGREES, moffat:FWHM,BETA or airy:RADIUS.
// The last two may have their side as a further number. A Gaussian may have a width for each axis,
// as gaussian:Y,X or gaussian:Z,Y,X.
func Parse(text string) (*PSF, error) {
	name, arguments, hasColon := strings.Cut(text, ":")
	for _, kind := range named {
		if !hasColon || !strings.EqualFold(name, kind.name) {
			continue
		}
		malformed := fmt.Errorf("%q should be %s:%s", text, kind.name, kind.form)
		var numbers []float64
		for field := range strings.SplitSeq(arguments, ",") {
			n, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
			if err != nil {
				return nil, malformed
			}
			numbers = append(numbers, n)
		}
		if len(numbers) < kind.fewest || len(numbers) > kind.most {
			return nil, malformed
		}
		return kind.build(numbers)
	}
	return nil, ErrUnknownName
}
