package picture

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
	"example.com/carom/internal/testkit"
)

// sky has noise of sd 1 about 100, a faint star at (30, 30), and a bright square at (10, 10).
func sky(side int, brightness float64) *imageio.Image {
	m := testkit.Noise(64, 64, 1)
	m.Apply(func(i, j int, x float64) float64 {
		if min(i, j) >= 10 && max(i, j) < 10+side {
			x += brightness
		}
		return 100 + x
	}, m)
	m.Set(30, 30, 150)
	return &imageio.Image{Channels: []*mat.Dense{m}}
}

func TestOnlyStarsGetTheAsinh(t *testing.T) {
	photograph, shown := testkit.Must(imageio.Read(testkit.Data("camera.png"), imageio.Options{})), sky(1, 150)
	photograph.Depth, shown.Depth = 0, 8
	for name, c := range map[string]struct {
		image *imageio.Image
		want  Curve
	}{
		"stars":               {sky(2, 1e5), Asinh},
		"the moon":            {sky(15, 1e5), Linear},
		"a photograph":        {photograph, Linear},
		"a picture of 8 bits": {shown, Linear},
		"a flat picture":      {Image(imageio.Shape{Rows: 20, Cols: 20, Channels: 1}, make([]float64, 400)), Linear},
	} {
		if got := CurveFor(c.image); got != c.want {
			t.Errorf("%s got the %s stretch", name, got)
		}
	}
}

func TestAsinhShowsAFaintStarBesideABrightOne(t *testing.T) {
	m := sky(2, 1e5)
	s := AsinhStretch(m, 0)
	shown := s.Apply(m, 8).Channels[0]
	if level, faint, bright := 255*s.Share(100), shown.At(30, 30), mat.Max(shown); level > 25 || faint < 75 || bright != 255 {
		t.Errorf("the sky is %.0f, the faint star %.0f and the bright one %.0f", level, faint, bright)
	}
	if half := s.Share(s.Middle()); math.Abs(half-0.5) > 1e-12 {
		t.Errorf("the middle has a share of %g", half)
	}
}

func TestARimDoesNotHideTheWidthsOfStars(t *testing.T) {
	m := sky(1, 0)
	m.Channels[0].Set(1, 40, 1e6)
	if white := Asinh.ForWidths(m, 2).Range[1]; white != 150 {
		t.Errorf("white is %g", white)
	}
}
