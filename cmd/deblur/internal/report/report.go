// Package report writes a run's results as one web page that needs no other file.
//
// The page holds the pictures' numbers, which its script draws and reads under the pointer,
// and a small preview of each for a browser that runs no scripts.
package report

import (
	"embed"
	"fmt"
	"html/template"
	"io"
	"math"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/restore"
)

// A Page is what the report shows.
type Page struct {
	*folder.Summary
	// Mean settles the frame: if it is a stack, then so are the other images.
	Observed, Mean, Draw, SD, Lower, Upper, Residuals *imageio.Image
	// If Bin is above 1, the images but the CoarseWidths are the means over squares of that side, in a picture of the shape Whole.
	Bin   int
	Whole imageio.Shape
	// Aspect is the spacing of a stack's planes over that of its pixels. Zero means 1.
	Aspect float64
	// BottomUp shows the first row at the bottom, as FITS viewers do.
	BottomUp bool
	// Rim is how far from the frame the widths are large for want of observations.
	Rim int
	// CoarseWidths are the intervals' widths at each of the summary's Scales.
	CoarseWidths []*imageio.Image
	Traces       []restore.Trace
	// Maps holds the values of those that the summary lists.
	Maps restore.Maps
}

// These keep a page under 10 MB, whatever the run.
const (
	pictureBytes = 8_500_000
	mostRows     = 1000 // of a list
)

//go:embed report.html report.css data.js views.js controls.js
var files embed.FS

var layout = template.Must(template.New("report.html").Funcs(template.FuncMap{
	"number":  number,
	"percent": percent,
	"clip":    clip,
	"style":   embedded[template.CSS],
	"script":  embedded[template.JS],
}).ParseFS(files, "report.html"))

func embedded[T ~string](name string) (T, error) {
	text, err := files.ReadFile(name)
	return T(text), err
}

// number shows three digits, and no exponent unless that is shorter.
func number(x float64) string {
	if size := math.Abs(x); size >= 100 && size < 1e9 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}

func percent(share float64) string { return fmt.Sprintf("%.4g%%", 100*share) }

// clip cuts a text that has more than so many letters.
func clip(letters int, text string) string {
	if runes := []rune(text); len(runes) > letters {
		return string(runes[:letters]) + "…"
	}
	return text
}

// contents are what the template reads.
type contents struct {
	*Page
	Gallery           *gallery
	ListedTraces      []Trace
	ListedRegions     []restore.Interval
	ListedComparisons []restore.Probability
}

// Write writes the page.
func (p *Page) Write(w io.Writer) error {
	g := p.gallery()
	if err := g.fit(pictureBytes); err != nil {
		return err
	}
	var traces []Trace
	for _, t := range p.Traces {
		traces = append(traces, Trace(t))
	}
	return layout.Execute(w, contents{
		p, g, traces, p.Regions[:min(len(p.Regions), mostRows)], p.Comparisons[:min(len(p.Comparisons), mostRows/4)],
	})
}
