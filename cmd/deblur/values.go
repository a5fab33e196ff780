package main

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/alecthomas/kong"

	"example.com/carom/imageio"
	"example.com/carom/restore"
)

// The types of the flags, which refuse what is out of range as they are parsed. All are zero unless given.
type (
	// A count is a whole number of at least 1.
	count int
	// A positive is a finite number above zero.
	positive float64
	// A number is finite.
	number float64
	// A span is a positive time. A bare number is seconds.
	span time.Duration
	// labels are two whole numbers from zero up, as ROWS,COLS.
	labels imageio.Labels
	// An extraUse is what the channels beyond RGB are taken for.
	extraUse imageio.Extra
)

func (c *count) UnmarshalText(text []byte) error {
	n, err := strconv.ParseFloat(string(text), 64) // so that 1e6 will do
	if err != nil || n < 1 || n > 1<<53 || n != math.Trunc(n) {
		return fmt.Errorf("must be a whole number of at least 1, not %q", text)
	}
	*c = count(n)
	return nil
}

func (p *positive) UnmarshalText(text []byte) error {
	x, err := strconv.ParseFloat(string(text), 64)
	if err != nil || !(x > 0) || math.IsInf(x, 1) {
		return fmt.Errorf("must be a positive number, not %q", text)
	}
	*p = positive(x)
	return nil
}

func (n *number) UnmarshalText(text []byte) error {
	x, err := strconv.ParseFloat(string(text), 64)
	if err != nil || math.IsNaN(x-x) {
		return fmt.Errorf("must be a number, not %q", text)
	}
	*n = number(x)
	return nil
}

// An orAuto is a number of some kind, or the word auto.
type orAuto[T positive | number] struct {
	value       T
	given, auto bool
}

func (o *orAuto[T]) UnmarshalText(text []byte) error {
	if *o = (orAuto[T]{given: true, auto: string(text) == "auto"}); o.auto {
		return nil
	}
	return any(&o.value).(encoding.TextUnmarshaler).UnmarshalText(text)
}

// A level is a number, the word auto, or the file of a map.
type level struct {
	number         float64
	isNumber, auto bool
	file           string
	reading        readingFlags
}

// Decode keeps the bytes of a file's name, as decodeVerbatim does.
func (l *level) Decode(ctx *kong.DecodeContext) error {
	token, err := ctx.Scan.PopValue("value")
	if err != nil {
		return err
	}
	text := token.String()
	x, err := strconv.ParseFloat(text, 64)
	switch {
	case text == "auto":
		*l = level{auto: true}
	case errors.Is(err, strconv.ErrSyntax) && len(text) > 0:
		*l = level{file: text}
	case err != nil || math.IsNaN(x-x):
		return fmt.Errorf("must be a positive number or a map, not %q", text)
	default:
		*l = level{number: x, isNumber: true}
	}
	return nil
}

func (s *span) UnmarshalText(text []byte) error {
	d, err := time.ParseDuration(string(text))
	if err != nil {
		d, err = time.ParseDuration(string(text) + "s")
	}
	if err != nil || d <= 0 {
		return fmt.Errorf("must be a positive time such as 30s, 5m or 2h, not %q", text)
	}
	*s = span(d)
	return nil
}

func (l *labels) UnmarshalText(text []byte) error {
	above, beside, _ := strings.Cut(string(text), ",")
	rows, rowsErr := strconv.ParseUint(above, 10, 16)
	cols, colsErr := strconv.ParseUint(beside, 10, 16)
	if rowsErr != nil || colsErr != nil {
		return fmt.Errorf("must be the numbers of rows and of columns, such as 1,0, not %q", text)
	}
	*l = labels{int(rows), int(cols)}
	return nil
}

func (l labels) String() string { return fmt.Sprintf("%d,%d", l.Rows, l.Cols) }

func (e *extraUse) UnmarshalText(text []byte) error {
	use, known := map[string]imageio.Extra{
		"auto": imageio.ExtraAuto, "opacity": imageio.ExtraOpacity, "pages": imageio.ExtraPages, "ignore": imageio.ExtraIgnore,
	}[string(text)]
	if !known {
		return fmt.Errorf("must be auto, opacity, pages or ignore, not %q", text)
	}
	*e = extraUse(use)
	return nil
}

// decodeVerbatim keeps a string's bytes. Kong's own decoder replaces those that are
// not UTF-8, and a file's name may be in any encoding.
func decodeVerbatim(ctx *kong.DecodeContext, target reflect.Value) error {
	token, err := ctx.Scan.PopValue("string")
	if err == nil {
		target.SetString(token.String())
	}
	return err
}

// given reports whether it is a number or a map.
func (l level) given() bool { return l.isNumber || l.file != "" }

// A mapFile is a level that can only be a map.
type mapFile string

func (m mapFile) level() level { return level{file: string(m)} }

// A gamma is srgb or a power, and after a comma any white.
type gamma restore.Gamma

func (g *gamma) UnmarshalText(text []byte) (err error) {
	curve, white, hasWhite := strings.Cut(string(text), ",")
	if *g = (gamma{SRGB: strings.EqualFold(curve, "srgb")}); !g.SRGB {
		g.Power, err = strconv.ParseFloat(curve, 64)
	}
	if err != nil || !g.SRGB && !(g.Power >= 1 && g.Power <= 4) {
		return fmt.Errorf("must be srgb, or a power from 1 to 4 such as 2.2, not %q", curve)
	}
	if hasWhite && (*positive)(&g.White).UnmarshalText([]byte(white)) != nil {
		return fmt.Errorf("its white must be a positive number, not %q", white)
	}
	return nil
}

// of returns the encoding of a picture, with its white.
func (g gamma) of(m *imageio.Image) (restore.Gamma, error) {
	encoding, err := restore.Gamma(g).For(m)
	if err != nil {
		return encoding, usagef("--gamma: %w, as in --gamma srgb,255", err)
	}
	return encoding, nil
}
