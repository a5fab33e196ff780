package report

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html/template"
	"image"
	"image/color"
	"image/png"
	"math"
	"strings"

	"example.com/carom/internal/picture"
)

// A palette is evenly spaced colours, with straight lines between them.
type palette [][3]float64

var (
	grey      = palette{{0, 0, 0}, {255, 255, 255}}
	heat      = palette{{10, 8, 40}, {90, 25, 120}, {190, 60, 90}, {245, 140, 30}, {252, 245, 180}}
	diverging = palette{{30, 80, 170}, {247, 247, 247}, {180, 30, 40}}
)

func (p palette) at(share float64) (rgb [3]uint8) {
	place := max(0, min(1, share)) * float64(len(p)-1)
	k := min(int(place), len(p)-2)
	for c := range rgb {
		rgb[c] = uint8(math.Round(p[k][c] + (place-float64(k))*(p[k+1][c]-p[k][c])))
	}
	return rgb
}

// A panel is a layer with its colour bar.
type panel struct {
	*layer
	Title   string  `json:"title"`
	Palette palette `json:"palette"`
	// Stretches are those of the page's menu, or else the only one.
	Stretches []picture.Stretch `json:"stretches"`
	// Stretch is the one that the page opens with, and Preview the middle plane under it, as a data URL.
	Stretch picture.Stretch `json:"-"`
	Preview template.URL    `json:"-"`
}

// panel makes a layer fine enough for every stretch. Only a grey panel keeps an image's colours: others show their mean.
func (p *Page) panel(title string, l *layer, colours palette, stretches ...picture.Stretch) *panel {
	const shades = 50
	if len(colours) != len(grey) {
		l.Channels = 1
	}
	for k, s := range stretches {
		if math.IsNaN(0 * (s.Range[1] - s.Range[0])) { // every value is missing
			s = linear(picture.Range{0, 1})
		}
		if s.Range[1] <= s.Range[0] {
			s.Softening = 0
		}
		stretches[k] = s
		l.resolve((s.Range[1] - s.Range[0]) / shades)
		l.resolve(5 * s.Softening / shades)
	}
	opening := stretches[0]
	if p.Curve == picture.Asinh {
		opening = stretches[len(stretches)-1]
	}
	return &panel{layer: l, Title: title, Palette: colours, Stretches: stretches, Stretch: opening}
}

// Bar returns the colour bar's style.
func (p *panel) Bar() template.CSS {
	var stops []string
	for _, c := range p.Palette {
		stops = append(stops, fmt.Sprintf("rgb(%.0f,%.0f,%.0f)", c[0], c[1], c[2]))
	}
	return template.CSS("background:linear-gradient(to right," + strings.Join(stops, ",") + ")")
}

// drawPreview leaves missing values transparent.
func (p *panel) drawPreview(bottomUp bool) error {
	const longestSide = 256
	side := max(p.Bin[row], p.Bin[column], ceilDiv(max(p.shape[row], p.shape[column]), longestSide))
	bounds := image.Rect(0, 0, ceilDiv(p.shape[column], side), ceilDiv(p.shape[row], side))
	share := func(channel, at int) float64 {
		place := axes{p.shape[plane] / 2, at / bounds.Dx(), at % bounds.Dx()}
		if bottomUp {
			place[row] = bounds.Dy() - 1 - place[row]
		}
		return max(0, min(1, p.Stretch.Share(p.average(channel, place, axes{1, side, side}))))
	}
	var picture image.Image
	if p.Channels > 1 {
		picture = inColour(bounds, share)
	} else {
		picture = p.Palette.paint(bounds, share)
	}
	var encoded bytes.Buffer
	err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&encoded, picture)
	p.Preview = template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(encoded.Bytes()))
	return err
}

// size returns what the panel takes on the page, apart from its codes.
func (p *panel) size() int {
	const markup = 1500
	return markup + len(p.Preview) + strings.Count(string(p.Preview), "+")*len("&#43")
}

func inColour(bounds image.Rectangle, share func(channel, at int) float64) image.Image {
	picture := image.NewNRGBA(bounds)
	for at := range bounds.Dx() * bounds.Dy() {
		if r, g, b := share(0, at), share(1, at), share(2, at); !math.IsNaN(r + g + b) {
			copy(picture.Pix[4*at:], []uint8{uint8(255*r + 0.5), uint8(255*g + 0.5), uint8(255*b + 0.5), 255})
		}
	}
	return picture
}

func (p palette) paint(bounds image.Rectangle, share func(channel, at int) float64) image.Image {
	const shades = 127
	colours := color.Palette{color.Transparent}
	for k := range shades {
		c := p.at(float64(k) / (shades - 1))
		colours = append(colours, color.RGBA{R: c[0], G: c[1], B: c[2], A: 255})
	}
	picture := image.NewPaletted(bounds, colours)
	for at := range picture.Pix {
		if s := share(0, at); !math.IsNaN(s) {
			picture.Pix[at] = 1 + uint8(s*(shades-1)+0.5)
		}
	}
	return picture
}
