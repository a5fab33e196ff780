package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
)

// A gallery is all the pictures of a page. The script reads it as JSON.
type gallery struct {
	Frame    axes    `json:"frame"`
	Aspect   float64 `json:"aspect"`
	BottomUp bool    `json:"bottomUp"`
	Level    string  `json:"level"`

	// Pictures are the observation, the mean and any draw.
	Pictures    []*panel `json:"pictures"`
	Uncertainty []*panel `json:"uncertainty"`
	Coarse      []*panel `json:"coarse,omitempty"`
	Maps        []*panel `json:"maps,omitempty"`
	// Lower and Upper hold the intervals' ends, as differences from the mean.
	Lower *layer `json:"lower"`
	Upper *layer `json:"upper"`

	given int // the side of the squares that the images came averaged over
}

func (p *Page) gallery() *gallery {
	g := &gallery{
		Frame: shapeOf(p.Mean, p.Mean.Planes), Aspect: cmp.Or(p.Aspect, 1), BottomUp: p.BottomUp, Level: percent(p.Level),
	}
	if g.given = p.Bin; p.Bin > 1 {
		g.Frame[row], g.Frame[column] = p.Whole.Rows, p.Whole.Cols
	}
	stretches := p.pictureStretches()
	shown := func(title string, m *imageio.Image) *panel {
		return p.panel(title, g.layer(m), grey, stretches...)
	}
	g.Pictures = []*panel{shown("Observation", p.Observed), shown("Posterior mean", p.Mean)}
	if p.Quick() {
		g.Pictures[1].Title += ", approximately"
	} else {
		g.Pictures, g.Maps = append(g.Pictures, shown("One draw", p.Draw)), p.mapPanels(g)
	}

	if p.Observed.Depth > 0 {
		g.Pictures[0].resolve(1) // as the file has them
	}

	// The pointer must resolve the narrowest intervals, as well as the faintest shades.
	mean := g.Pictures[1].layer
	mean.resolve(picture.Span(p.SD, 0.01)[0] / 5)
	g.Lower, g.Upper = g.layer(p.Lower), g.layer(p.Upper)
	mean.anchor(g.Lower, g.Upper)

	width := combine(p.Lower, p.Upper, func(lower, upper float64) float64 { return upper - lower })
	g.Uncertainty = []*panel{
		p.widthPanel("Standard deviation", g.layer(p.SD), 1),
		p.widthPanel(fmt.Sprintf("Width of the %s interval", g.Level), g.layer(width), 1),
		p.panel("Residual of the mean, in σ", g.layer(p.Residuals), diverging, linear(picture.Range{-3, 3})),
	}
	for k, side := range p.Scales {
		m := p.CoarseWidths[k]
		squares := newLayer(m, m.Planes, axes{side, side, side})
		if squares.shape[plane] == g.Frame[plane] {
			squares.Cell[plane] = 1
		}
		g.Coarse = append(g.Coarse, p.widthPanel("Width for the mean of "+squares.Cell.String(), squares, side))
	}
	return g
}

// layer lays an image over the frame. The sensor's images are coarser than it, if the results are upsampled.
func (g *gallery) layer(m *imageio.Image) *layer {
	if g.given > 1 {
		l := newLayer(m, g.Frame[plane], axes{1, g.given, g.given})
		l.Averaged = true
		return l
	}
	_, cols := m.Dims()
	side := max(1, g.Frame[column]/cols)
	return newLayer(m, g.Frame[plane], axes{1, side, side})
}

// pictureStretches returns the choices that the observation, the mean and the draw share.
func (p *Page) pictureStretches() []picture.Stretch {
	usual := p.MeanRange
	if p.Curve == picture.Asinh || p.Observed.Depth != 8 { // 16 bits are seldom all used
		usual = picture.Span(p.Mean, 0.0005)
		if len(p.Mean.Channels) > 1 {
			usual[0] = min(usual[0], 0)
		}
	}
	stretches := choices(p.Mean, usual, 0)
	if white := p.Gamma.White; p.Encoded() { // light would look too dark, and this asinh is close to sRGB
		stretches[0] = picture.Stretch{Range: picture.Range{0, white}, Softening: white / 12}
	}
	return stretches
}

// choices returns the stretches in the order of the page's menu.
func choices(m *imageio.Image, usual picture.Range, rim int) []picture.Stretch {
	return []picture.Stretch{linear(usual), linear(picture.Span(m, 0)), linear(picture.Span(m, 0.05)), picture.AsinhStretch(m, rim)}
}

func linear(r picture.Range) picture.Stretch { return picture.Stretch{Range: r} }

// widthPanel shows the uncertainty of squares of some side.
func (p *Page) widthPanel(title string, l *layer, side int) *panel {
	usual := picture.Linear.ForWidths(l.image, 0).Range
	return p.panel(title, l, heat, choices(l.image, usual, (p.Rim+side-1)/side)...)
}

// mapPanels returns the panels of the maps. A weight's is of its logarithm, as it may span decades.
func (p *Page) mapPanels(g *gallery) (panels []*panel) {
	add := func(title string, m *imageio.Image, r picture.Range) {
		panels = append(panels, p.panel(title, g.layer(m), heat, linear(r)))
	}
	for _, m := range p.Summary.Maps {
		switch values := *m.Name.In(&p.Maps); {
		case m.Name == folder.EdgeDownMap:
			strength := combine(values, *folder.EdgeAcrossMap.In(&p.Maps), func(down, across float64) float64 { return down*down + across*across })
			add("How strongly the prior follows an edge", strength, picture.Range{0, 1})
		case m.Name == folder.EdgeAcrossMap:
		case m.Name.OfPrior():
			logarithm := combine(values, values, func(x, _ float64) float64 {
				if x == 0 {
					return math.NaN()
				}
				return math.Log10(x)
			})
			add(fmt.Sprintf("log₁₀ of %s", m.Name), logarithm, picture.Span(logarithm, 0.002))
		default:
			add(string(m.Name), values, picture.Span(values, 0.002))
		}
	}
	return panels
}

// combine applies a function to two images of one shape, value by value.
func combine(a, b *imageio.Image, f func(x, y float64) float64) *imageio.Image {
	result := new(imageio.Image)
	for c, channel := range a.Channels {
		var values mat.Dense
		values.Apply(func(i, j int, x float64) float64 { return f(x, b.Channels[c].At(i, j)) }, channel)
		result.Channels = append(result.Channels, &values)
	}
	return result
}

func (g *gallery) panels() []*panel {
	return slices.Concat(g.Pictures, g.Uncertainty, g.Coarse, g.Maps)
}
