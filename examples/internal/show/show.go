// Package show prints the examples' tables, reads their data and draws their plots.
package show

import (
	"encoding/csv"
	"flag"
	"fmt"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Options are the flags that all examples have.
type Options struct {
	Time time.Duration
	Plot string
}

// Main reads the flags and runs an example.
func Main(name string, defaultTime time.Duration, example func(Options) error) {
	var o Options
	flag.DurationVar(&o.Time, "time", defaultTime, "wall time for each sampler")
	flag.StringVar(&o.Plot, "plot", name+".png", "where to write the plot")
	flag.Parse()
	if err := example(o); err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
		os.Exit(1)
	}
}

// Table prints rows whose cells are separated by tabs.
func Table(rows ...string) error {
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, strings.Join(rows, "\n"))
	return w.Flush()
}

// ReadCSV returns the rows of a file, of which there is at least one after the header.
func ReadCSV(path string) (header []string, rows [][]string, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	if rows, err = csv.NewReader(strings.NewReader(strings.TrimPrefix(string(text), "\ufeff"))).ReadAll(); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(rows) < 2 {
		return nil, nil, fmt.Errorf("%s needs a header and at least one row", path)
	}
	return rows[0], rows[1:], nil
}

// Numbers parses cells.
func Numbers(cells ...string) (numbers []float64, err error) {
	for _, cell := range cells {
		x, err := strconv.ParseFloat(strings.TrimSpace(cell), 64)
		if err != nil {
			return nil, fmt.Errorf("%q is not a number", cell)
		}
		numbers = append(numbers, x)
	}
	return numbers, nil
}

// A Series is a line, or a set of dots.
type Series struct {
	Name string
	X, Y []float64
	Dots bool
}

// Len implements plotter.XYer.
func (s Series) Len() int { return len(s.X) }

// XY implements plotter.XYer.
func (s Series) XY(i int) (x, y float64) { return s.X[i], s.Y[i] }

// A Plot is some series on one pair of axes.
type Plot struct {
	Title, X, Y string
	Log         bool // of both axes
	Series      []Series
}

// Save writes the plot as a PNG.
func (p Plot) Save(path string) error {
	canvas := plot.New()
	canvas.Title.Text, canvas.X.Label.Text, canvas.Y.Label.Text, canvas.Legend.Top = p.Title, p.X, p.Y, true
	if p.Log {
		canvas.X.Scale, canvas.Y.Scale = plot.LogScale{}, plot.LogScale{}
		canvas.X.Tick.Marker, canvas.Y.Tick.Marker = plot.LogTicks{Prec: -1}, plot.LogTicks{Prec: -1}
	}
	for i, s := range p.Series {
		line, dots, err := plotter.NewLinePoints(s)
		if err != nil {
			return err
		}
		line.Color, line.Width = plotutil.Color(i), vg.Points(1.5)
		dots.GlyphStyle = draw.GlyphStyle{Color: line.Color, Radius: 2, Shape: draw.CircleGlyph{}}
		if s.Dots {
			canvas.Add(dots)
			canvas.Legend.Add(s.Name, dots)
		} else {
			canvas.Add(line)
			canvas.Legend.Add(s.Name, line)
		}
	}
	return canvas.Save(8*vg.Inch, 5*vg.Inch, path)
}
