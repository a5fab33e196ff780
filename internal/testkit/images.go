package testkit

import (
	"context"
	"math"
	"math/rand/v2"
	"path/filepath"
	"runtime"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/energy"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/proximal"
	"example.com/carom/tv"
)

// Must panics on an error, for a test's own set-up.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Noise returns a matrix of standard normal variates.
func Noise(rows, cols int, seed uint64) *mat.Dense {
	rng, m := rand.New(rand.NewPCG(seed, 7)), mat.NewDense(rows, cols, nil)
	m.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, m)
	return m
}

// RoughPSF returns a PSF that is neither symmetric nor separable.
func RoughPSF(rows, cols int) *blur.PSF {
	m := Noise(rows, cols, uint64(rows*cols))
	m.Apply(func(_, _ int, x float64) float64 { return math.Exp(x) }, m)
	return Must(blur.NewPSF(m))
}

// Scene simulates an observation of the given size, of patches with edges between them.
func Scene(rows, cols int, psf *blur.PSF, boundary blur.Boundary, sigma, alpha float64) imaging.Problem {
	sharp := psf.Adjoint(mat.NewDense(rows, cols, nil), boundary)
	sharp.Apply(func(i, j int, _ float64) float64 { return 100 + float64((i/5+j/3)%3)*3/alpha }, sharp)
	observed := Must(psf.Simulate(sharp, boundary, sigma, rand.New(rand.NewPCG(1, 2))))
	return imaging.Problem{Observed: observed, PSF: psf, Boundary: boundary, Sigma: sigma, Alpha: alpha}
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

// Blank returns zeros in the shape of a problem's unknown image.
func Blank(p imaging.Problem) *mat.Dense {
	rows, cols := p.Observed.Dims()
	return p.PSF.Adjoint(mat.NewDense(rows, cols, nil), p.Boundary)
}

// Energy returns a problem's energy and its gradient, in plain float64.
func Energy(p imaging.Problem, x mat.Matrix) (float64, *mat.Dense) {
	residual, energy := Must(p.PSF.Apply(x, p.Boundary)), p.Alpha*tv.Value(x)
	residual.Apply(func(i, j int, blurred float64) float64 {
		r := (blurred - p.Observed.At(i, j)) / p.Sigma
		if math.IsNaN(r) {
			return 0
		}
		energy += r * r / 2
		return r / p.Sigma
	}, residual)
	gradient := tv.Gradient(x)
	gradient.Scale(p.Alpha, gradient)
	gradient.Add(gradient, p.PSF.Adjoint(residual, p.Boundary))
	return energy, gradient
}

// Terms returns the list of terms that package imaging makes of a problem.
func Terms(p imaging.Problem) *energy.Energy {
	unstarted := engine.Env{Scheduler: parallel.NewScheduler(1), Resuming: true}
	return Must(Must(imaging.New(p)).Splitting(context.Background(), unstarted)).(*proximal.Potential).Field.Energy
}

// OrdinaryGraph builds a problem's posterior from ordinary factors, and lists the variables in its frame.
func OrdinaryGraph(p imaging.Problem) (g *factorgraph.Graph, frame []factorgraph.Variable) {
	g = new(factorgraph.Graph)
	rows, cols := Blank(p).Dims()
	x := make([]factorgraph.Variable, rows*cols)
	for i := range x {
		x[i] = g.Variable(100 + math.Sin(float64(i)))
	}
	for i := range x {
		row, col := i/cols, i%cols
		g.Add(factor.GroupNorm{Weight: p.Alpha}, x[min(row+1, rows-1)*cols+col].Minus(x[i]),
			x[row*cols+min(col+1, cols-1)].Minus(x[i]))
	}
	height, width := p.Observed.Dims()
	top, left := (rows-height)/2, (cols-width)/2
	for at := range height * width {
		i, j, impulse := at/width, at%width, mat.NewDense(height, width, nil)
		impulse.Set(i, j, 1)
		if y := p.Observed.At(i, j); !math.IsNaN(y) {
			g.Add(factor.Gaussian{Mean: y, SD: p.Sigma},
				factorgraph.Dot(p.PSF.Adjoint(impulse, p.Boundary).RawMatrix().Data, x))
		}
		frame = append(frame, x[(top+i)*cols+left+j])
	}
	return g, frame
}

// Denoised returns part of the sample picture, and scikit-image's TV prox of it with the weight DenoisedWeight.
func Denoised() (noisy, denoised *mat.Dense) {
	read := func(name string) *mat.Dense { return Must(imageio.Read(Data(name), imageio.Options{})).Channels[0] }
	return mat.DenseCopyOf(read("camera.png").Slice(30, 102, 80, 130)), read("denoised.npy")
}

// DenoisedWeight is λα, or σ²α.
const DenoisedWeight = 20

// Data returns the path of a file in the module's testdata folder.
func Data(name string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(here), "..", "..", "testdata", name)
}

// Distance returns the root mean square difference.
func Distance(a, b []float64) float64 { return floats.Distance(a, b, 2) / math.Sqrt(float64(len(a))) }

// MeanSquare returns the mean of the squares.
func MeanSquare(x []float64) float64 { return floats.Dot(x, x) / float64(len(x)) }
