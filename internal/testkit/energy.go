package testkit

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/expr"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/factorgraph/law"
	"example.com/carom/imaging"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/problem"
)

// Terms returns the list of terms that package imaging makes of a problem.
func Terms(p imaging.Problem) *energy.Energy {
	return Must(problem.Of(p).Energy())
}

// Blank returns zeros in the shape of a problem's unknown image.
func Blank(p imaging.Problem) *mat.Dense {
	rows, cols := p.Observed.Dims()
	return adjoint(p, mat.NewDense(rows, cols, nil))
}

// adjoint applies the transpose of the binning, and then that of the blur.
func adjoint(p imaging.Problem, observations mat.Matrix) *mat.Dense {
	rows, cols := observations.Dims()
	bin := max(1, p.Upsample)
	fine := mat.NewDense(bin*rows, bin*cols, nil)
	fine.Apply(func(i, j int, _ float64) float64 { return observations.At(i/bin, j/bin) / float64(bin*bin) }, fine)
	return p.PSF.AdjointVolume(fine, max(1, p.Planes), p.Boundary)
}

// geometry returns the size of a problem's unknown image, and its frame.
func geometry(p imaging.Problem) (size box.Point, frame box.Box) {
	rows, cols := p.Observed.Dims()
	bin, planes := max(1, p.Upsample), max(1, p.Planes)
	var span box.Point
	if depth, height, width := p.PSF.Size(); p.Boundary == blur.Free {
		span = box.Pt(width, height, depth).Span()
	}
	frame = box.At(box.Pt(span.X/2, span.Y/2, span.Z/2), box.Pt(bin*cols, bin*rows/planes, planes))
	return frame.Size().Add(span), frame
}

// observation returns what the blurred image must explain, and its σ.
func observation(p imaging.Problem, i, j int) (signal, sigma float64) {
	exposure := forward.ValueAt(1, p.Maps.Exposure, i, j)
	return (p.Observed.At(i, j)-p.Offset)/exposure - forward.ValueAt(p.Background, p.Maps.Background, i, j), forward.ValueAt(p.Sigma, p.Maps.Sigma, i, j) / exposure
}

// regularisers have a weight and an edge vector for each pixel of the unknown image.
func regularisers(p imaging.Problem, rows, cols int) (all []Regulariser) {
	size, frame := geometry(p)
	extend := func(number float64, values mat.Matrix) *mat.Dense {
		m := mat.NewDense(rows, cols, nil)
		m.Apply(func(i, j int, _ float64) float64 {
			nearest := frame.Nearest(size.Place(i*cols + j)).Sub(frame.Min())
			return forward.ValueAt(number, values, nearest.Z*frame.Dy()+nearest.Y, nearest.X)
		}, m)
		return m
	}
	add := func(order Order, number float64, values mat.Matrix) {
		if number != 0 || values != nil {
			all = append(all, Regulariser{
				Order: order, Weights: extend(number, values), Planes: size.Z, Aspect: p.Aspect,
				EdgeDown: extend(0, p.Maps.EdgeDown), EdgeAcross: extend(0, p.Maps.EdgeAcross),
			})
		}
	}
	add(First, p.Alpha, p.Maps.Alpha)
	add(Second, p.Beta, p.Maps.Beta)
	add(Zeroth, p.L1, p.Maps.L1)
	return all
}

// inputsOf returns the vector of one pixel's factor, as linear forms of x.
func inputsOf(r Regulariser, at int, x []factorgraph.Variable) (inputs []factorgraph.Input) {
	rows, cols := r.Weights.Dims()
	var forms [6][]float64
	for pixel := range x {
		for k, part := range r.Differences(impulse(rows, cols, pixel)) {
			forms[k] = append(forms[k], part.At(at/cols, at%cols))
		}
	}
	for _, form := range forms {
		if form != nil {
			inputs = append(inputs, factorgraph.Dot(form, x))
		}
	}
	return inputs
}

// Likelihood returns a problem's data term and its gradient, in plain float64.
func Likelihood(p imaging.Problem, x mat.Matrix) (value float64, gradient *mat.Dense) {
	size, _ := geometry(p)
	residual := Must(blur.Bin(Must(p.PSF.ApplyVolume(x, size.Z, p.Boundary)), max(1, p.Upsample)))
	residual.Apply(func(i, j int, blurred float64) float64 {
		signal, sigma := observation(p, i, j)
		if math.IsNaN(signal) {
			return 0
		}
		if exposure := forward.ValueAt(1, p.Maps.Exposure, i, j); p.Noise == imaging.Poisson {
			gain := cmp.Or(p.Gain, 1) / exposure
			floor := forward.ValueAt(p.Background, p.Maps.Background, i, j) + math.Pow(forward.ValueAt(p.ReadNoise, p.Maps.ReadNoise, i, j)/exposure, 2)/gain
			mean, count := (blurred+floor)/gain, max(0, signal+floor)/gain
			value += mean - count*math.Log(mean)
			return (1 - count/mean) / gain
		}
		r := (blurred - signal) / sigma
		value += r * r / 2
		return r / sigma
	}, residual)
	return value, adjoint(p, residual)
}

// Prior is Likelihood for the other term.
func Prior(p imaging.Problem, x mat.Matrix) (value float64, gradient *mat.Dense) {
	rows, cols := x.Dims()
	gradient = mat.NewDense(rows, cols, nil)
	for _, r := range regularisers(p, rows, cols) {
		own, pull := r.Value(x), r.Gradient(x)
		value += own
		gradient.Add(gradient, pull)
	}
	return value, gradient
}

// Energy is the sum of Likelihood and Prior.
func Energy(p imaging.Problem, x mat.Matrix) (float64, *mat.Dense) {
	data, gradient := Likelihood(p, x)
	prior, pull := Prior(p, x)
	gradient.Add(gradient, pull)
	return data + prior, gradient
}

func impulse(rows, cols, at int) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Set(at/cols, at%cols, 1)
	return m
}

// OrdinaryGraph builds a problem's posterior from ordinary factors, with the observations of any others on the
// same grid, and lists the variables in its frame. Photons have a gain of 1 and no read noise.
func OrdinaryGraph(p imaging.Problem, others ...imaging.Problem) (g *factorgraph.Graph, frame []factorgraph.Variable) {
	g = new(factorgraph.Graph)
	rows, cols := Blank(p).Dims()
	x, level := make([]factorgraph.Variable, rows*cols), Terms(p).Outline().Observations[0].Mean
	wall := math.Inf(-1)
	if p.Noise == imaging.Poisson {
		wall = 0
	}
	for i := range x {
		x[i] = g.Bounded(level+math.Sin(float64(i)), wall, math.Inf(1))
	}
	for _, r := range regularisers(p, rows, cols) {
		for at, weight := range mat.DenseCopyOf(r.Weights).RawMatrix().Data {
			if weight > 0 {
				g.Add(factor.GroupNorm{Weight: weight}, inputsOf(r, at, x)...)
			}
		}
	}
	for _, p := range append(others, p) {
		height, width := p.Observed.Dims()
		for at := range height * width {
			signal, sigma := observation(p, at/width, at%width)
			switch blurred := factorgraph.Dot(adjoint(p, impulse(height, width, at)).RawMatrix().Data, x); {
			case math.IsNaN(signal):
			case p.Noise == imaging.Poisson:
				g.Factor(law.Poisson(signal+p.Background, expr.Add(blurred, p.Background)))
			default:
				g.Add(factor.Gaussian{Mean: signal, SD: sigma}, blurred)
			}
		}
	}
	size, framed := geometry(p)
	for pixel := range framed.Points {
		frame = append(frame, x[size.Index(pixel)])
	}
	return g, frame
}
