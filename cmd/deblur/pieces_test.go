package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/internal/testkit"
)

// strip writes a part of the blurred camera whose left is busy and whose right is flat, so that the two would choose other weights.
func strip(t *testing.T, change func(*mat.Dense)) string {
	m := testkit.Must(imageio.Read(testkit.Data("camera.png"), imageio.Options{}))
	m.Channels[0] = mat.DenseCopyOf(m.Channels[0].Slice(50, 82, 96, 256))
	change(m.Channels[0])
	dir := t.TempDir()
	file := testkit.Must(os.Create(filepath.Join(dir, "x.npy")))
	defer file.Close()
	if err := imageio.WriteNPY(file, m); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(dir, "y.npy")
	deblur(t, "simulate", file.Name(), "--psf", "gaussian:1", "--sigma", "2", "-o", path)
	return path
}

func inTwoPieces(t *testing.T, args ...string) (dir string, s folder.Summary) {
	dir = t.TempDir()
	a, b := filepath.Join(dir, "a"), filepath.Join(dir, "b")
	deblur(t, append(args, "--piece", "1/2", "-o", a)...)
	deblur(t, append(args, "--piece", "2/2", "-o", b)...)
	deblur(t, "merge", a, b, "-o", dir)
	if err := folder.ReadJSON(filepath.Join(dir, folder.SummaryName), &s); err != nil {
		t.Fatal(err)
	}
	return dir, s
}

func array(dir, name string) *mat.Dense {
	return testkit.Must(folder.ReadArray(dir, name, 0)).Channels[0]
}

func warnsOf(s folder.Summary, words string) bool {
	return slices.ContainsFunc(s.Warnings, func(w string) bool { return strings.Contains(w, words) })
}

func TestPiecesDifferFromTheWholeAsSeedsDo(t *testing.T) {
	testkit.Statistical(t)
	const most = 1.4 // times the Monte Carlo error, which a few hundred values show to a tenth
	input := strip(t, func(*mat.Dense) {})
	for _, prior := range []string{"tv", "adaptive"} {
		args, whole := []string{input, "--psf", "gaussian:1", "--prior", prior, "--draws", "500"}, t.TempDir()
		deblur(t, append(args, "-o", whole)...)
		mean, mcse := array(whole, "mean"), array(whole, "mcse")
		// The planted fault is a margin of one pixel.
		for _, fault := range [][]string{nil, {"--margin", "1"}} {
			dir, s := inTwoPieces(t, append(args, fault...)...)
			joined, own := array(dir, "mean"), array(dir, "mcse")
			rows, cols := joined.Dims()
			var squares float64
			for at := range rows * 12 {
				i, j := at/12, cols/2-6+at%12
				squares += math.Pow((joined.At(i, j)-mean.At(i, j))/math.Hypot(own.At(i, j), mcse.At(i, j)), 2)
			}
			name, excess := fmt.Sprint(prior, fault), math.Sqrt(squares/float64(rows*12))
			if (excess > most) != (fault != nil) || warnsOf(s, "along their seam") != (fault != nil) {
				t.Errorf("%s: the seam is %.2f times as far off as chance explains, with %+v and the warnings %q", name, excess, s.Pieces, s.Warnings)
			}
		}
	}
}

func TestABlankPieceLeavesAHole(t *testing.T) {
	input := strip(t, func(m *mat.Dense) {
		m.Apply(func(_, j int, x float64) float64 { return map[bool]float64{true: x, false: math.NaN()}[j < 50] }, m)
	})
	dir, s := inTwoPieces(t, input, "--psf", "gaussian:1", "--sigma", "2", "--alpha", "0.1", "--margin", "8", "--draws", "2")
	if mean := array(dir, "mean"); math.IsNaN(mean.At(5, 5)) || !math.IsNaN(mean.At(5, 140)) || !warnsOf(s, "nothing is observed") {
		t.Errorf("the means are %g and %g, and the warnings %q", mean.At(5, 5), mean.At(5, 140), s.Warnings)
	}
}
