// Package compare writes the scores of a contest as tables and plots.
package compare

import (
	"encoding/csv"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/internal/contest"
)

func table(scores []contest.Score) [][]string {
	rows := [][]string{{
		"sampler", "exact", "seconds", "mse", "ssim", "sd_error", "mean_draws_per_second", "sd_draws_per_second",
		"mean_bias", "sd_bias",
	}}
	for _, s := range scores {
		p := s.Curve[len(s.Curve)-1]
		rows = append(rows, strings.Fields(fmt.Sprintf("%s %t %.2f %.4g %.5f %.4f %.1f %.1f %.3f %+.4f",
			s.Sampler, s.Exact, p.Seconds, p.MSE, p.SSIM, p.SDError, s.MeanRate, s.SDRate, s.MeanBias, s.Width-1)))
	}
	return rows
}

// Print writes the table in columns.
func Print(w io.Writer, scores []contest.Score) error {
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range table(scores) {
		fmt.Fprintln(columns, strings.Join(row, "\t"))
	}
	return columns.Flush()
}

// Add adds the table, the curves and their plots to a folder.
func Add(out *folder.Folder, scores []contest.Score) {
	curves := [][]string{{"sampler", "seconds", "mse", "ssim", "sd_error"}}
	for _, s := range scores {
		for _, p := range s.Curve {
			row := fmt.Sprintf("%s %.4f %.6g %.6f %.6g", s.Sampler, p.Seconds, p.MSE, p.SSIM, p.SDError)
			curves = append(curves, strings.Fields(row))
		}
	}
	out.Add("compare_table.csv", func(w io.Writer) error { return csv.NewWriter(w).WriteAll(table(scores)) })
	out.Add("compare.csv", func(w io.Writer) error { return csv.NewWriter(w).WriteAll(curves) })
	for _, c := range []chart{
		{"mse", "mean squared error of the running mean", true, func(p contest.Point) float64 { return p.MSE }},
		{"ssim", "SSIM of the running mean", false, func(p contest.Point) float64 { return p.SSIM }},
		{"sd", "relative error of the standard deviation", true, func(p contest.Point) float64 { return p.SDError }},
	} {
		out.Add("compare_"+c.name+".png", func(w io.Writer) error { return c.draw(w, scores) })
	}
}

type chart struct {
	name, label string
	logarithmic bool
	value       func(contest.Point) float64
}

func (c chart) draw(w io.Writer, scores []contest.Score) error {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text, p.Legend.Top = "seconds", c.label, c.logarithmic
	p.Add(plotter.NewGrid())
	for k, s := range scores {
		var xys plotter.XYs
		for _, point := range s.Curve {
			xys = append(xys, plotter.XY{X: point.Seconds, Y: max(c.value(point), 1e-300)})
		}
		line, dots, err := plotter.NewLinePoints(xys)
		if err != nil {
			return err
		}
		line.Color = plotutil.Color(k)
		line.Width = vg.Points(1.5)
		dots.Color = plotutil.Color(k)
		dots.Shape = plotutil.Shape(k)
		name := string(s.Sampler)
		if !s.Exact {
			line.Dashes, name = plotutil.Dashes(1), name+" (approximate)"
		}
		p.Add(line, dots)
		p.Legend.Add(name, line, dots)
	}
	p.X.Min, p.X.Max = 0, 1.4*p.X.Max // room for the legend
	if c.logarithmic {
		p.Y.Scale = plot.LogScale{}
		p.Y.Tick.Marker = plot.LogTicks{Prec: 2}
		p.Y.Min /= 2
		p.Y.Max *= 2
	}
	picture, err := p.WriterTo(7*vg.Inch, 4.5*vg.Inch, "png")
	if err == nil {
		_, err = picture.WriteTo(w)
	}
	return err
}
