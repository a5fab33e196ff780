package main

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"os"

	"golang.org/x/image/font"
	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
)

// draw writes the scene's figure. All panels but the last share one stretch.
func (s *scene) draw(truth, lucy, mean, sd *imageio.Image) {
	const gap, heading = 4, 18
	var light mat.Dense
	light.Apply(func(_, _ int, y float64) float64 { return y - s.background }, s.observed.Channels[0])
	widest := mat.Max(view(sd))
	panels := []struct {
		title      string
		image      *imageio.Image
		brightness func(float64) float64
	}{
		{"Truth", truth, s.brightness},
		{"Observed", grey(&light, planesOf(s.observed)), s.brightness},
		{"Richardson-Lucy at its best", lucy, s.brightness},
		{"deblur: mean", mean, s.brightness},
		{"deblur: sd", sd, func(x float64) float64 { return s.brightness(x) / s.brightness(widest) }},
	}
	rows, cols := view(truth).Dims()
	high, wide := rows*s.zoom, cols*s.zoom
	page := image.NewGray(image.Rect(0, 0, len(panels)*(wide+gap)-gap, heading+high))
	draw.Draw(page, page.Rect, image.White, image.Point{}, draw.Src)
	for i, panel := range panels {
		left, values := i*(wide+gap), view(panel.image)
		pen := font.Drawer{Dst: page, Src: image.Black, Face: basicfont.Face7x13, Dot: fixed.P(left+2, heading-5)}
		pen.DrawString(panel.title)
		for y := range high {
			for x := range wide {
				share := min(max(panel.brightness(values.At(y/s.zoom, x/s.zoom)), 0), 1)
				page.SetGray(left+x, heading+y, color.Gray{Y: uint8(255*share + 0.5)})
			}
		}
	}
	var file bytes.Buffer
	check(png.Encode(&file, page))
	check(os.WriteFile("docs/images/"+s.figure+".png", file.Bytes(), 0o644))
}

// view returns a picture as it is, or a stack's middle plane above its middle section along the optical axis.
func view(m *imageio.Image) *mat.Dense {
	values, planes, rows := m.Channels[0], planesOf(m), rowsOf(m)
	if planes == 1 {
		return values
	}
	out := mat.NewDense(rows+aspect*planes, values.RawMatrix().Cols, nil)
	out.Apply(func(i, col int, _ float64) float64 {
		if i < rows {
			return values.At(planes/2*rows+i, col)
		}
		return values.At((i-rows)/aspect*rows+rows/2, col)
	}, out)
	return out
}
