// Package region asks a posterior about the means of parts of an image. Draws list
// their pixels by channel, row and column.
package region

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/imageio"
)

// A Region is a named rectangle. Rows and columns count from 0.
type Region struct {
	Name                  string
	Top, Left, Rows, Cols int
}

var (
	regionForm     = regexp.MustCompile(`^([\pL_][\pL\d_-]*)=(\d{1,9}),(\d{1,9}),(\d{1,9}),(\d{1,9})$`)
	comparisonForm = regexp.MustCompile(`^\s*([^>\s]+)\s*>\s*([^>\s]+)\s*$`)
)

// UnmarshalText reads NAME=TOP,LEFT,ROWS,COLS.
func (r *Region) UnmarshalText(text []byte) error {
	match := regionForm.FindStringSubmatch(string(text))
	if match == nil {
		return fmt.Errorf("%q should be NAME=TOP,LEFT,ROWS,COLS", text)
	}
	r.Name = match[1]
	for k, n := range []*int{&r.Top, &r.Left, &r.Rows, &r.Cols} {
		*n, _ = strconv.Atoi(match[2+k]) // the pattern has checked it
	}
	return nil
}

// MarshalText is the reverse of UnmarshalText.
func (r Region) MarshalText() ([]byte, error) {
	return fmt.Appendf(nil, "%s=%d,%d,%d,%d", r.Name, r.Top, r.Left, r.Rows, r.Cols), nil
}

// Mean returns the region's mean in a draw, over all channels.
func (r Region) Mean(shape imageio.Shape, draw []float64) (sum float64) {
	for c := range shape.Channels {
		for i := r.Top; i < r.Top+r.Rows; i++ {
			sum += floats.Sum(draw[(c*shape.Rows+i)*shape.Cols+r.Left:][:r.Cols])
		}
	}
	return sum / float64(shape.Channels*r.Rows*r.Cols)
}

// A Comparison asks whether a region is brighter than another, or than a number.
type Comparison struct{ Region, Than string }

// UnmarshalText reads NAME>NAME or NAME>NUMBER.
func (c *Comparison) UnmarshalText(text []byte) error {
	match := comparisonForm.FindStringSubmatch(string(text))
	if match == nil {
		return fmt.Errorf("%q should be 'NAME>NAME' or 'NAME>NUMBER', in quotes", text)
	}
	c.Region, c.Than = match[1], match[2]
	return nil
}

// MarshalText is the reverse of UnmarshalText.
func (c Comparison) MarshalText() ([]byte, error) { return []byte(c.Region + ">" + c.Than), nil }

// Ask returns a function that appends the regions' means in a draw, and then for
// each comparison 1 if it holds and 0 if not.
func Ask(shape imageio.Shape, regions []Region, comparisons []Comparison) (func(dst, draw []float64) []float64, error) {
	index := func(name string) int { return slices.IndexFunc(regions, func(r Region) bool { return r.Name == name }) }
	for k, r := range regions {
		if r.Rows == 0 || r.Cols == 0 || r.Top+r.Rows > shape.Rows || r.Left+r.Cols > shape.Cols {
			return nil, fmt.Errorf("the region %s is empty, or leaves the %d×%d image", r.Name, shape.Rows, shape.Cols)
		}
		if index(r.Name) != k {
			return nil, fmt.Errorf("two regions are named %s", r.Name)
		}
	}
	var tests []func(means []float64) bool
	for _, c := range comparisons {
		a, b := index(c.Region), index(c.Than)
		threshold, err := strconv.ParseFloat(c.Than, 64)
		if a < 0 || b < 0 && err != nil {
			return nil, fmt.Errorf("%s>%s names a region that no --region defines", c.Region, c.Than)
		}
		tests = append(tests, func(means []float64) bool {
			return b >= 0 && means[a] > means[b] || b < 0 && means[a] > threshold
		})
	}
	return func(dst, draw []float64) []float64 {
		first := len(dst)
		for _, r := range regions {
			dst = append(dst, r.Mean(shape, draw))
		}
		for _, holds := range tests {
			dst = append(dst, 0)
			if holds(dst[first:]) {
				dst[len(dst)-1] = 1
			}
		}
		return dst
	}, nil
}

// Coarse returns the shape of an image's means over squares of some side. The last may be cut short.
func Coarse(shape imageio.Shape, side int) imageio.Shape {
	return imageio.Shape{Rows: (shape.Rows-1)/side + 1, Cols: (shape.Cols-1)/side + 1, Channels: shape.Channels}
}

// AppendSquares appends those means.
func AppendSquares(dst []float64, shape imageio.Shape, side int, draw []float64) []float64 {
	cols := Coarse(shape, side).Cols
	for channel := range slices.Chunk(draw, shape.Rows*shape.Cols) {
		for band := range slices.Chunk(channel, side*shape.Cols) {
			dst = append(dst, make([]float64, cols)...)
			means := dst[len(dst)-cols:]
			for row := range slices.Chunk(band, shape.Cols) {
				for k := range means {
					sum := 0.0
					for _, x := range row[k*side : min(len(row), (k+1)*side)] {
						sum += x
					}
					means[k] += sum
				}
			}
			for k := range means {
				means[k] /= float64(len(band) / shape.Cols * min(side, shape.Cols-k*side))
			}
		}
	}
	return dst
}
