package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imageio"
	"example.com/carom/internal/catalogue"
	"example.com/carom/restore"
)

// readRegions takes each value of --region for a region if it has the form of one, and otherwise for a catalogue.
func readRegions(values []string, volume bool) (regions []restore.Region, doubts []string, _ error) {
	for _, value := range values {
		var r restore.Region
		malformed := r.UnmarshalText([]byte(value))
		if malformed == nil {
			regions = append(regions, r)
			continue
		}
		if !errors.Is(malformed, restore.ErrRegionForm) {
			return nil, nil, usagef("--region: %w", malformed)
		}
		listed, more, err := readCatalogue(value, volume)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, nil, usagef("--region: %w, or a CSV file that exists", malformed)
		}
		if err != nil {
			return nil, nil, fmt.Errorf("%s: %w", value, err)
		}
		regions = append(regions, listed...)
		for _, doubt := range more {
			doubts = append(doubts, fmt.Sprintf("in %s, %s", strings.ToValidUTF8(value, "\ufffd"), doubt))
		}
	}
	return regions, doubts, nil
}

func readCatalogue(path string, volume bool) (regions []restore.Region, doubts []string, _ error) {
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		regions, doubts, err = catalogue.Read(file, volume)
	}
	if unread, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("%w: give --region a CSV file that can be read", unread.Err)
	}
	return regions, doubts, err
}

// checkRegions holds a job's regions against its picture's results, before any time is spent on them.
func checkRegions(j *job.Spec, shape imageio.Shape) error {
	doubts, err := j.Questions.Check(shape, j.Aspect)
	if err != nil {
		return usageError{err}
	}
	for _, w := range doubts {
		j.Add(w.Kind, j.Word(w))
	}
	const tooManyForChance = 5
	rows, cols := shape.Rows/j.Bin(), shape.Cols/j.Bin()
	if n := j.Bin(); n > 1 && len(j.Regions) >= tooManyForChance && !slices.ContainsFunc(j.Regions, func(r restore.Region) bool {
		return r.Row >= rows || r.Col >= cols || r.Circle.Row >= float64(rows) || r.Circle.Col >= float64(cols)
	}) {
		j.Warn(fmt.Sprintf("all the regions lie in the first %d×%d of the %d×%d upsampled pixels: "+
			"if they were measured on the input, multiply their numbers by %d, and add %g to a circle's centre",
			rows, cols, shape.Rows, shape.Cols, n, float64(n-1)/2))
	}
	return nil
}
