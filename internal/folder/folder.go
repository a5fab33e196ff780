// Package folder writes and reads the folders that deblur leaves its results in.
package folder

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/chain"
	"example.com/carom/imageio"
	"example.com/carom/internal/atomicfile"
	"example.com/carom/internal/npy"
)

// A Folder gathers the files of one result, and puts them in place together.
type Folder struct {
	path  string
	batch atomicfile.Batch
	err   error
}

// Open makes a folder ready for results. The caller must Close it.
func Open(path string) (*Folder, error) {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the output folder: %w", err)
	}
	return &Folder{path: path}, nil
}

// Close drops whatever was added and not committed.
func (f *Folder) Close() { f.batch.Discard() }

// Add writes a file. Commit reports any error.
func (f *Folder) Add(name string, write func(io.Writer) error) {
	if f.err == nil {
		f.err = f.batch.Add(filepath.Join(f.path, name), write)
	}
}

// Commit puts the files in place, with summary.json last.
func (f *Folder) Commit(s *Summary) error {
	s.Format, s.Warnings = Format, append([]string{}, s.Warnings...)
	f.Add("summary.json", func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", " ")
		return encoder.Encode(s)
	})
	if f.err != nil {
		return f.err
	}
	return f.batch.Commit()
}

// Like gives values, which run by channel, row and column, the shape and depth of an image.
func Like(model *imageio.Image, values []float64) *imageio.Image {
	rows, cols := model.Dims()
	m := &imageio.Image{Depth: model.Depth}
	for c := range model.Channels {
		m.Channels = append(m.Channels, mat.NewDense(rows, cols, values[c*rows*cols:][:rows*cols]))
	}
	return m
}

func (f *Folder) addArray(name string, m *imageio.Image) {
	f.Add(name+".npy", func(w io.Writer) error { return imageio.WriteNPY(w, m) })
}

func (f *Folder) addPicture(name string, m *imageio.Image, r Range, depth int) {
	f.Add(name+".png", func(w io.Writer) error { return imageio.WritePNG(w, stretch(m, r, depth)) })
}

// AddEstimate adds a restored image as numbers and as a picture, and returns the picture's range.
func (f *Folder) AddEstimate(name string, m *imageio.Image) Range {
	r := ownScale(m)
	f.addArray(name, m)
	f.addPicture(name, m, r, cmp.Or(m.Depth, 16))
	return r
}

// AddPosterior adds the images of a result, and notes their ranges in the summary.
func (f *Folder) AddPosterior(observed *imageio.Image, result *chain.Result, s *Summary) {
	sd := Like(observed, result.SD)
	s.MeanRange, s.SDRange = f.AddEstimate("mean", Like(observed, result.Mean)), Span(sd, 0.002)
	f.addArray("sd", sd)
	f.addPicture("sd", sd, s.SDRange, 8)
	f.addArray("lower", Like(observed, result.Quantile((1-s.Level)/2)))
	f.addArray("upper", Like(observed, result.Quantile((1+s.Level)/2)))
	f.addArray("mcse", Like(observed, result.MCSE))
}

// AddDraws adds draws.npy, of shape (draws, rows, columns) or (draws, rows, columns, 3).
func (f *Folder) AddDraws(observed *imageio.Image, draws [][]float64) {
	rows, cols := observed.Dims()
	shape := []int{len(draws), rows, cols}
	if len(observed.Channels) > 1 {
		shape = append(shape, len(observed.Channels))
	}
	f.Add("draws.npy", func(w io.Writer) error {
		return npy.Write(w, shape, func(yield func(float64) bool) {
			for _, draw := range draws {
				for pixel := range rows * cols {
					for at := pixel; at < len(draw); at += rows * cols {
						if !yield(draw[at]) {
							return
						}
					}
				}
			}
		})
	})
}
