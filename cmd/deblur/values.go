package main

import (
	"fmt"
	"math"
	"strconv"
	"time"
)

// The types of the flags, which refuse what is out of range as they are parsed. All are zero unless given.
type (
	// A count is a whole number of at least 1.
	count int
	// A positive is a finite number above zero.
	positive float64
	// A weight is a positive, or the word auto.
	weight positive
	// A span is a positive time. A bare number is seconds.
	span time.Duration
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

func (w *weight) UnmarshalText(text []byte) error {
	*w = 0
	if string(text) != "auto" && (*positive)(w).UnmarshalText(text) != nil {
		return fmt.Errorf("must be a positive number or auto, not %q", text)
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
