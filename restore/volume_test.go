package restore

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
)

func TestASphereHasItsVolumeAndItsCentre(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, aspect := imageio.Shape{Planes: 21, Rows: 20, Cols: 22, Channels: 1}, rapid.Float64Range(0.7, 2).Draw(t, "aspect")
		near := rapid.Float64Range(9, 11)
		c := Circle{near.Draw(t, "row"), near.Draw(t, "col"), rapid.Float64Range(4, 6).Draw(t, "radius"), true, near.Draw(t, "plane")}
		ramp := make([]float64, f.Planes*f.Rows*f.Cols)
		for at := range ramp {
			ramp[at] = float64(at/f.Cols/f.Rows + 2*(at/f.Cols%f.Rows) + 3*(at%f.Cols))
		}
		a := Region{Circle: c}.in(f, aspect)
		if volume := 4 * math.Pi / 3 * math.Pow(c.Radius, 3) / aspect; math.Abs(a.area/volume-1) > 1e-9 || math.Abs(a.mean(ramp)-c.Plane-2*c.Row-3*c.Col) > 0.03 {
			t.Fatalf("%+v has %g voxels, and the mean %g", c, a.area, a.mean(ramp))
		}
	})
}

func TestCubesAreOfTheBoxAlone(t *testing.T) {
	shape, draw := imageio.Shape{Planes: 4, Rows: 2, Cols: 4, Channels: 1}, make([]float64, 32)
	for at := range draw {
		draw[at] = float64(at)
	}
	got := appendSquares(nil, shape, box.At(box.Pt(1, 0, 1), box.Pt(3, 2, 3)), 2, draw)
	if want := []float64{15.5, 17, 27.5, 29}; !slices.Equal(got, want) {
		t.Errorf("the means are %v, not %v", got, want)
	}
}
