package bench

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/blur"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
)

// A scene is a problem beyond one σ and one α on a picture.
type scene struct {
	name    string
	problem func() imaging.Problem
}

var scenes = []scene{
	{"adaptive", func() imaging.Problem {
		p := problem{side: 160, psf: testkit.Must(blur.Gaussian(1.5)), sigma: 2}.observe()
		return adapted(p)
	}},
	{"stars", func() imaging.Problem {
		rng, sky := rand.New(rand.NewPCG(1, 1)), mat.NewDense(126, 126, nil)
		sky.Apply(func(i, j int, _ float64) float64 {
			return 300 * math.Exp(-math.Hypot(float64(i+j/2-90), float64(j-60))/7)
		}, sky)
		scatter(sky, 7, rng, func() float64 { return math.Pow(10, 3+2*rng.Float64()) })
		return adapted(photons(sky, testkit.Must(blur.Moffat(3.5, 3, 15)), 200))
	}},
	{"beads", func() imaging.Problem {
		rng, ground := rand.New(rand.NewPCG(1, 2)), filaments()
		scatter(ground, 6, rng, func() float64 { return 1000 + 3000*rng.Float64() })
		return adapted(photons(ground, testkit.Must(blur.Gaussian(1.5)), 0))
	}},
	{"dim", func() imaging.Problem {
		return adapted(photons(tissue(20), testkit.Must(blur.Gaussian(1.5)), 0))
	}},
	{"core-21x21", func() imaging.Problem { return halo(21) }},
	{"wide-128x128", func() imaging.Problem { return halo(128) }},
	{"picture-7x7", problem{side: 256, psf: testkit.Must(blur.Gaussian(0.75)), sigma: 1, alpha: 0.1}.observe},
	{"volume-13x7x7", func() imaging.Problem {
		const planes, side = 44, 70
		psf, noise := testkit.Must(blur.AxisGaussian(1.5, 0.75, 0.75)), rand.New(rand.NewPCG(1, 1))
		var sharp []float64
		for k := range planes {
			sharp = append(sharp, mirrored(side, 60+k).RawMatrix().Data...)
		}
		observed := testkit.Must(psf.ApplyVolume(mat.NewDense(planes*side, side, sharp), planes, blur.Free))
		observed.Apply(func(_, _ int, y float64) float64 { return y + noise.NormFloat64() }, observed)
		return imaging.Problem{Observed: observed, Planes: planes - 12, Aspect: 2, PSF: psf, Sigma: 1, Alpha: 0.1}
	}},
}

func adapted(p imaging.Problem) imaging.Problem {
	problems, _, err := imaging.Adapt(context.Background(), []imaging.Problem{p}, imaging.Effort{})
	return testkit.Must(problems, err)[0]
}

// scatter adds a point to each cell of a grid with so many a side.
func scatter(x *mat.Dense, cells int, rng *rand.Rand, flux func() float64) {
	const margin = 7
	side, _ := x.Dims()
	cell := (side - 2*margin) / cells
	for k := range cells * cells {
		i, j := margin+k/cells*cell+4+rng.IntN(cell-8), margin+k%cells*cell+4+rng.IntN(cell-8)
		x.Set(i, j, x.At(i, j)+flux())
	}
}

// filaments returns two that are one pixel thin, on a dim ground.
func filaments() *mat.Dense {
	ground := mat.NewDense(124, 124, slices.Repeat([]float64{0.5}, 124*124))
	for t := range 120 {
		ground.Set(t, 60+int(25*math.Sin(float64(t)/30)), 300)
		ground.Set(30+t/2, t, 300)
	}
	return ground
}

// tissue returns a continuous picture with at most so many photons in a pixel.
func tissue(peak float64) *mat.Dense {
	x := mirrored(124, 0)
	x.Apply(func(_, _ int, grey float64) float64 { return peak * math.Pow(grey/255, 2) }, x)
	return x
}

func photons(sharp *mat.Dense, psf *blur.PSF, background float64) imaging.Problem {
	counts := count(testkit.Must(psf.Apply(sharp, blur.Free)), background, 1)
	return imaging.Problem{Observed: counts, PSF: psf, Noise: imaging.Poisson, Background: background}
}

// count replaces a picture's light with the photons that come of it and of a background.
func count(light *mat.Dense, background float64, seed uint64) *mat.Dense {
	source := rand.NewPCG(seed, seed)
	light.Apply(func(_, _ int, mean float64) float64 {
		return distuv.Poisson{Lambda: mean + background, Src: source}.Rand()
	}, light)
	return light
}

// halo returns a 256×256 observation through a PSF with long wings, which is cut to some side.
func halo(side int) imaging.Problem {
	weights := mat.NewDense(side, side, nil)
	weights.Apply(func(i, j int, _ float64) float64 {
		return math.Pow(1+math.Pow(math.Hypot(float64(i-side/2), float64(j-side/2)), 2)/6, -1.5)
	}, weights)
	return problem{side: 255 + side, psf: testkit.Must(blur.NewPSF(weights)), sigma: 1, alpha: 0.08}.observe()
}
