package chain

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strconv"

	"example.com/carom/internal/ndarray"
)

// savedShape returns the chains, the draws that all of them have, and the variables.
func (r *Result) savedShape() (shape [3]int, err error) {
	if len(r.Saved) == 0 {
		return shape, errors.New("no draws were saved: set Settings.SaveDraws")
	}
	shape = [3]int{len(r.Saved), len(r.Saved[0]), len(r.Mean)}
	for _, draws := range r.Saved {
		shape[1] = min(shape[1], len(draws))
	}
	return shape, nil
}

// WriteNPY writes the saved draws as an array of shape (chain, draw, variable),
// which arviz.convert_to_dataset takes.
func (r *Result) WriteNPY(w io.Writer) error {
	shape, err := r.savedShape()
	if err != nil {
		return err
	}
	return ndarray.WriteNPY(w, shape[:], func(yield func(float64) bool) {
		for _, draws := range r.Saved {
			for _, draw := range draws[:shape[1]] {
				for _, x := range draw {
					if !yield(x) {
						return
					}
				}
			}
		}
	})
}

// WriteCSV writes the saved draws as a table that as_draws_df of R's posterior
// package takes. With no names, it takes Names, or else x[1], x[2] and so on.
func (r *Result) WriteCSV(w io.Writer, names ...string) error {
	shape, err := r.savedShape()
	if err != nil {
		return err
	}
	if len(names) == 0 {
		names = r.Names
	}
	if len(names) != 0 && len(names) != shape[2] {
		return fmt.Errorf("there are %d names for %d variables", len(names), shape[2])
	}
	row := append([]string{".chain", ".iteration", ".draw"}, names...)
	for i := len(names); i < shape[2]; i++ {
		row = append(row, fmt.Sprintf("x[%d]", i+1))
	}
	table := csv.NewWriter(w)
	_ = table.Write(row) // Error returns the first failure
	for c, draws := range r.Saved {
		for n, draw := range draws[:shape[1]] {
			row = append(row[:0], strconv.Itoa(c+1), strconv.Itoa(n+1), strconv.Itoa(c*shape[1]+n+1))
			for _, x := range draw {
				row = append(row, strconv.FormatFloat(x, 'g', -1, 64))
			}
			_ = table.Write(row)
		}
	}
	table.Flush()
	return table.Error()
}
