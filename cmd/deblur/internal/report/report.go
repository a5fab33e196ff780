// Package report writes a run's results as one web page that needs no other file.
package report

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strings"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
)

// A Page is what the report shows.
type Page struct {
	*folder.Summary
	Observed, Mean, Draw, SD, Width, Residuals *imageio.Image
	// Rim is how far from the frame the widths are large for want of observations.
	Rim int
	// CoarseWidths are the intervals' widths at each of the summary's Scales.
	CoarseWidths []*imageio.Image
	Traces       []Trace
	// Maps holds the values of those that the summary lists.
	Maps map[folder.MapName]*imageio.Image
}

// A Trace is one number along each chain.
type Trace struct {
	Name   string
	Chains [][]float64
}

//go:embed report.html
var source string

var layout = template.Must(template.New("report").Funcs(template.FuncMap{
	"number":  number,
	"percent": func(share float64) string { return fmt.Sprintf("%.4g%%", 100*share) },
}).Parse(source))

// number shows three digits, and no exponent unless that is shorter.
func number(x float64) string {
	if size := math.Abs(x); size >= 100 && size < 1e9 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}

// Write writes the page.
func (p *Page) Write(w io.Writer) error { return layout.Execute(w, p) }

// Pictures returns the panels that show the scene, on one scale.
func (p *Page) Pictures() []Panel {
	s := folder.Stretch{Range: p.MeanRange, Softening: p.MeanSoftening}
	if p.Curve != folder.Asinh && p.Observed.Depth != 8 { // 16 bits are seldom all used
		s.Range = folder.Span(p.Mean, 0.0005)
		if len(p.Mean.Channels) > 1 {
			s.Range[0] = min(s.Range[0], 0)
		}
	}
	return []Panel{{"Observation", p.Observed, s, grey}, {"Posterior mean", p.Mean, s, grey}, {"One draw", p.Draw, s, grey}}
}

// Uncertainty returns the panels of widths and residuals.
func (p *Page) Uncertainty() []Panel {
	return []Panel{
		p.widthPanel("Standard deviation", p.SD, 1),
		p.widthPanel(fmt.Sprintf("Width of the %.4g%% interval", 100*p.Level), p.Width, 1),
		{"Residual of the mean, in σ", p.Residuals, linear(folder.Range{-3, 3}), diverging},
	}
}

// MapPanels returns the panels of the maps. A weight's is of its logarithm, as it may span decades.
func (p *Page) MapPanels() (panels []Panel) {
	for _, m := range p.Summary.Maps {
		switch values := p.Maps[m.Name]; {
		case m.Name == folder.EdgeDownMap:
			panels = append(panels, Panel{"How strongly the prior follows an edge", lengths(values, p.Maps[folder.EdgeAcrossMap]), linear(folder.Range{0, 1}), heat})
		case m.Name == folder.EdgeAcrossMap:
		case m.Name.OfPrior():
			panels = append(panels, heatPanel(fmt.Sprintf("log₁₀ of %s", m.Name), logarithm(values)))
		default:
			panels = append(panels, heatPanel(string(m.Name), values))
		}
	}
	return panels
}

// lengths returns the squared lengths of some vectors.
func lengths(down, across *imageio.Image) *imageio.Image {
	values := folder.Values(down)
	for k, x := range folder.Values(across) {
		values[k] = values[k]*values[k] + x*x
	}
	return folder.Image(folder.ShapeOf(down), values)
}

// logarithm makes zeros missing.
func logarithm(m *imageio.Image) *imageio.Image {
	values := folder.Values(m)
	for k, x := range values {
		if values[k] = math.Log10(x); x == 0 {
			values[k] = math.NaN()
		}
	}
	return folder.Image(folder.ShapeOf(m), values)
}

// Coarse returns the panels of the scales.
func (p *Page) Coarse() (panels []Panel) {
	for k, side := range p.Scales {
		panels = append(panels, p.widthPanel(fmt.Sprintf("Width for the mean of %d×%[1]d pixels", side), p.CoarseWidths[k], side))
	}
	return panels
}

func heatPanel(title string, m *imageio.Image) Panel {
	return Panel{title, m, linear(folder.Span(m, 0.002)), heat}
}

// widthPanel shows the uncertainty of squares of some side.
func (p *Page) widthPanel(title string, m *imageio.Image, side int) Panel {
	return Panel{title, m, p.Curve.ForWidths(m, (p.Rim+side-1)/side), heat}
}

func linear(r folder.Range) folder.Stretch { return folder.Stretch{Range: r} }

// Range returns the least and the greatest value.
func (t Trace) Range() folder.Range {
	all := slices.Concat(t.Chains...)
	return folder.Range{slices.Min(all), slices.Max(all)}
}

// Lines returns each chain's points, in a box 100 wide and high.
func (t Trace) Lines() (lines []string) {
	r := t.Range()
	for _, values := range t.Chains {
		var points strings.Builder
		for k, x := range values {
			fmt.Fprintf(&points, "%.1f,%.1f ", 100*float64(k)/float64(max(1, len(values)-1)), 98-96*r.Share(x))
		}
		lines = append(lines, points.String())
	}
	return lines
}
