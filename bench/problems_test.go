package bench

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
)

// A problem is a blur of the sample picture, mirrored out to a size.
type problem struct {
	name         string
	side         int
	psf          *blur.PSF
	boundary     blur.Boundary
	sigma, alpha float64
}

var (
	box5     = testkit.Must(blur.Box(5))
	standard = problem{"standard", 256, box5, blur.Periodic, 0.47, 0.03}
	large    = problem{"large", 1024, box5, blur.Periodic, 0.47, 0.03}
	problems = []problem{
		standard,
		{"gaussian", 256, testkit.Must(blur.Gaussian(1.5)), blur.Periodic, 1, 0.05},
		{"shake", 256, shake(19), blur.Periodic, 1.5, 0.08},
		{"strong-prior", 256, testkit.Must(blur.Box(3)), blur.Periodic, 8, 0.25},
		{"free", 256, box5, blur.Free, 0.47, 0.03},
		large,
	}
)

// shake returns a thick, looping path that fills a square, as a shaken camera leaves.
func shake(side int) *blur.PSF {
	weights, reach := mat.NewDense(side, side, nil), float64(side/2)-0.5
	for t := 0.0; t < 1; t += 0.002 {
		y, x := reach*math.Sin(5*t-1), reach*math.Cos(3.2*t)
		weights.Apply(func(i, j int, w float64) float64 {
			return w + max(0, 1.5-math.Hypot(float64(i-side/2)-y, float64(j-side/2)-x))
		}, weights)
	}
	return testkit.Must(blur.NewPSF(weights))
}

// mirrored returns a square of the sample picture from some row on, mirrored at its sides.
func mirrored(side, top int) *mat.Dense {
	picture := testkit.Must(imageio.Read("../testdata/camera.png", imageio.Options{})).Channels[0]
	n, _ := picture.Dims()
	mirror := func(i int) int { return min(i%(2*n), 2*n-1-i%(2*n)) }
	sharp := mat.NewDense(side, side, nil)
	sharp.Apply(func(i, j int, _ float64) float64 { return picture.At(mirror(top+i), mirror(j)) }, sharp)
	return sharp
}

func (p problem) observe() imaging.Problem {
	sharp := mirrored(p.side, 0)
	observed := testkit.Must(p.psf.Simulate(sharp, p.boundary, p.sigma, rand.New(rand.NewPCG(1, 1))))
	return imaging.Problem{Observed: observed, PSF: p.psf, Boundary: p.boundary, Sigma: p.sigma, Alpha: p.alpha}
}

func (p problem) posterior() *imaging.Posterior { return testkit.Must(imaging.New(p.observe())) }
