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

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
)

// longestSide keeps the page of a large image small.
const longestSide = 1024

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

// A Panel is an image with its colour bar.
type Panel struct {
	Title string
	image *imageio.Image
	folder.Stretch
	palette palette
}

// Bar returns the colour bar's style.
func (p Panel) Bar() template.CSS {
	var stops []string
	for _, c := range p.palette {
		stops = append(stops, fmt.Sprintf("rgb(%.0f,%.0f,%.0f)", c[0], c[1], c[2]))
	}
	return template.CSS("background:linear-gradient(to right," + strings.Join(stops, ",") + ")")
}

// Source returns the image as a data URL. Missing values are transparent. Only a
// picture keeps its colours: other panels show the mean over the channels.
func (p Panel) Source() (template.URL, error) {
	rows, cols := p.image.Dims()
	step := (max(rows, cols)-1)/longestSide + 1
	bounds := image.Rect(0, 0, (cols-1)/step+1, (rows-1)/step+1)
	var picture image.Image
	if len(p.image.Channels) == 3 && len(p.palette) == len(grey) {
		picture = p.inColour(bounds, step)
	} else {
		picture = p.inPalette(bounds, step)
	}
	var encoded bytes.Buffer
	err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&encoded, picture)
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(encoded.Bytes())), err
}

// share returns where the mean of some channels, over a square, lies in the range.
func (p Panel) share(x, y, step int, channels ...int) float64 {
	rows, cols := p.image.Dims()
	var sum, n float64
	for _, c := range channels {
		for i := y * step; i < min(rows, (y+1)*step); i++ {
			for _, value := range p.image.Channels[c].RawRowView(i)[x*step : min(cols, (x+1)*step)] {
				if !math.IsNaN(value) {
					sum, n = sum+value, n+1
				}
			}
		}
	}
	return max(0, min(1, p.Share(sum/n)))
}

func (p Panel) inColour(bounds image.Rectangle, step int) image.Image {
	picture := image.NewNRGBA(bounds)
	for at := range bounds.Dx() * bounds.Dy() {
		x, y := at%bounds.Dx(), at/bounds.Dx()
		if r, g, b := p.share(x, y, step, 0), p.share(x, y, step, 1), p.share(x, y, step, 2); !math.IsNaN(r + g + b) {
			picture.SetNRGBA(x, y, color.NRGBA{R: uint8(255*r + 0.5), G: uint8(255*g + 0.5), B: uint8(255*b + 0.5), A: 255})
		}
	}
	return picture
}

func (p Panel) inPalette(bounds image.Rectangle, step int) image.Image {
	const shades = 255
	colours := color.Palette{color.Transparent}
	for k := range shades {
		c := p.palette.at(float64(k) / (shades - 1))
		colours = append(colours, color.RGBA{R: c[0], G: c[1], B: c[2], A: 255})
	}
	picture, channels := image.NewPaletted(bounds, colours), []int{0, 1, 2}[:len(p.image.Channels)]
	for at := range picture.Pix {
		if share := p.share(at%bounds.Dx(), at/bounds.Dx(), step, channels...); !math.IsNaN(share) {
			picture.Pix[at] = 1 + uint8(share*(shades-1)+0.5)
		}
	}
	return picture
}
