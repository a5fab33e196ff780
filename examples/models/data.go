package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
)

// data has the fields of all the models' files. Indices count from 1.
type data struct {
	Y, Sigma, Year, C, E, Counts []float64
	X                            [][]float64
	J                            int
	Node1, Node2                 []int
	KidScore                     []float64 `json:"kid_score"`
	MomIQ                        []float64 `json:"mom_iq"`
	County                       []int     `json:"county_idx"`
	Floor                        []float64 `json:"floor_measure"`
	LogRadon                     []float64 `json:"log_radon"`
	ScalingFactor                float64   `json:"scaling_factor"`
}

func read(path string) (*data, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var file struct{ Data data }
	if err := json.Unmarshal(text, &file); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &file.Data, nil
}

// together checks that some fields are there, and equally long.
func together(fields string, lengths ...int) error {
	switch {
	case slices.Min(lengths) == 0:
		return fmt.Errorf(`its "data" must have %s`, fields)
	case slices.Min(lengths) != slices.Max(lengths):
		return fmt.Errorf("its %s must be equally long", fields)
	}
	return nil
}

// indices checks a field that counts up to n.
func indices(field string, values []int, n int) error {
	if slices.ContainsFunc(values, func(i int) bool { return i < 1 || i > n }) {
		return fmt.Errorf("its %s must be from 1 to %d", field, n)
	}
	return nil
}

func square(field string, cells int) error {
	if side := int(math.Sqrt(float64(cells))); cells == 0 || side*side != cells {
		return errors.New(`its "data" must have ` + field + ", for the cells of a square")
	}
	return nil
}
