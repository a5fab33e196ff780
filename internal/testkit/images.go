package testkit

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
)

// Noise returns a matrix of standard normal variates.
func Noise(rows, cols int, seed uint64) *mat.Dense {
	rng, m := rand.New(rand.NewPCG(seed, 7)), mat.NewDense(rows, cols, nil)
	m.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, m)
	return m
}

// RoughPSF returns a PSF that is neither symmetric nor separable.
func RoughPSF(rows, cols int) *blur.PSF { return DeepPSF(1, rows, cols) }

// DeepPSF is RoughPSF with planes.
func DeepPSF(planes, rows, cols int) *blur.PSF {
	m := Noise(planes*rows, cols, uint64(planes*rows*cols))
	m.Apply(func(_, _ int, x float64) float64 { return math.Exp(x) }, m)
	return Must(blur.NewVolumePSF(m, planes))
}

// Scene simulates an observation of the given size, of patches with edges between them.
func Scene(rows, cols int, psf *blur.PSF, boundary blur.Boundary, sigma, alpha float64) imaging.Problem {
	p := Stack(1, rows, cols, psf, boundary, sigma, alpha)
	p.Planes, p.Aspect = 0, 0
	return p
}

// Stack is Scene for a volume, whose planes lie further apart than its pixels.
func Stack(planes, rows, cols int, psf *blur.PSF, boundary blur.Boundary, sigma, alpha float64) imaging.Problem {
	p := imaging.Problem{Observed: mat.NewDense(planes*rows, cols, nil), Planes: planes, Aspect: 1.6, PSF: psf, Boundary: boundary, Sigma: sigma, Alpha: alpha}
	sharp, noise := Blank(p), rand.New(rand.NewPCG(1, 2))
	sharp.Apply(func(i, j int, _ float64) float64 { return 100 + float64((i/5+j/3)%3)*3/alpha }, sharp)
	size, _ := geometry(p)
	observed := Must(psf.ApplyVolume(sharp, size.Z, boundary))
	observed.Apply(func(_, _ int, y float64) float64 { return y + sigma*noise.NormFloat64() }, observed)
	p.Observed = observed
	return p
}

// Photons simulates counts of a few stars of the given flux, on a sky that gives most pixels none.
func Photons(rows, cols int, psf *blur.PSF, boundary blur.Boundary, flux float64) imaging.Problem {
	return count(imaging.Problem{Observed: mat.NewDense(rows, cols, nil), PSF: psf, Boundary: boundary}, flux)
}

// PhotonStack is Photons for a volume.
func PhotonStack(planes, rows, cols int, psf *blur.PSF, boundary blur.Boundary, flux float64) imaging.Problem {
	return count(imaging.Problem{Observed: mat.NewDense(planes*rows, cols, nil), Planes: planes, Aspect: 2, PSF: psf, Boundary: boundary}, flux)
}

func count(p imaging.Problem, flux float64) imaging.Problem {
	sharp, source := Blank(p), rand.NewPCG(1, 3)
	sharp.Apply(func(i, j int, _ float64) float64 {
		if i%7 == 3 && j%9 == 4 {
			return flux
		}
		return 0.4
	}, sharp)
	size, _ := geometry(p)
	counts, weights := Must(p.PSF.ApplyVolume(sharp, size.Z, p.Boundary)), new(mat.Dense)
	counts.Apply(func(_, _ int, mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: source}.Rand() }, counts)
	weights.Apply(func(_, _ int, n float64) float64 { return 1 / (2 + n) }, counts)
	p.Observed, p.Noise, p.Maps.Alpha = counts, imaging.Poisson, weights
	return p
}

// WithHoles makes every step-th observation missing.
func WithHoles(p imaging.Problem, step int) imaging.Problem {
	holed := mat.DenseCopyOf(p.Observed)
	for at, y := 1, holed.RawMatrix().Data; at < len(y); at += step {
		y[at] = math.NaN()
	}
	p.Observed = holed
	return p
}

// Denoised returns part of the sample picture, and scikit-image's TV prox of it with the weight DenoisedWeight.
func Denoised() (noisy, denoised *mat.Dense) {
	read := func(name string) *mat.Dense { return Must(imageio.Read(Data(name), imageio.Options{})).Channels[0] }
	return mat.DenseCopyOf(read("camera.png").Slice(30, 102, 80, 130)), read("denoised.npy")
}

// DenoisedWeight is λα, or σ²α.
const DenoisedWeight = 20

// Distance returns the root mean square difference.
func Distance(a, b []float64) float64 { return floats.Distance(a, b, 2) / math.Sqrt(float64(len(a))) }

// MeanSquare returns the mean of the squares.
func MeanSquare(x []float64) float64 { return floats.Dot(x, x) / float64(len(x)) }

// Uneven returns a map round a typical value, whose neighbours differ by a factor of some e^roughness.
func Uneven(rows, cols int, typical, roughness float64) *mat.Dense {
	m := Noise(rows, cols, uint64(rows*cols))
	m.Apply(func(_, _ int, z float64) float64 { return typical * math.Exp(roughness*z) }, m)
	return m
}
