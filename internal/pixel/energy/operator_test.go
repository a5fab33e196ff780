package energy_test

import (
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.com/carom/imaging"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/pixel/grid"
	"example.com/carom/internal/pixel/likelihood"
	"example.com/carom/internal/testkit"
)

// A vignette is an operator that is no convolution: it blurs, and then dims each observation by a factor of its own.
type vignette struct {
	*forward.Convolution
	grid.Grid
}

func (v vignette) factor(site box.Point) float32 {
	return 0.5 + float32(v.Index(site.Mod(v.Size()))%7)/14
}

// dim multiplies the values of some observations, from their corner on.
func (v vignette) dim(values vec.Patch, r box.Box) vec.Patch {
	for site := range r.Points {
		*values.Cell(site.Sub(r.Min())) *= v.factor(site)
	}
	return values
}

type dimmedApply struct {
	forward.Pass
	vignette
}

func (p dimmedApply) Output(r box.Box) vec.Patch { return p.dim(p.Pass.Output(r), r) }

func (v vignette) NewApply(pixels *conv.Buffer, mode conv.Mode) forward.Pass {
	return dimmedApply{v.Convolution.NewApply(pixels, mode), v}
}

type dimmedAdjoint struct {
	forward.Pass
	vignette
	observations box.Box
}

func (p *dimmedAdjoint) Input(r box.Box) vec.Patch {
	p.observations = r
	return p.Pass.Input(r)
}

func (p *dimmedAdjoint) Output(r box.Box) vec.Patch {
	p.dim(p.Pass.Input(p.observations), p.observations)
	return p.Pass.Output(r)
}

func (v vignette) NewAdjoint(size box.Point, mode conv.Mode) forward.Pass {
	return &dimmedAdjoint{Pass: v.Convolution.NewAdjoint(size, mode), vignette: v}
}

func (v vignette) NewColumns() func(box.Point) vec.Patch {
	return func(pixel box.Point) vec.Patch {
		return v.dim(v.Convolution.NewColumns()(pixel), new(v.Reach()).Touching(box.Pixel(pixel)))
	}
}

// vignetted is defined by a problem that has the same factors as its exposure.
func vignetted(_ *rapid.T, p imaging.Problem) subject {
	c := canvasFor(p)
	v := vignette{forward.NewConvolution(&c.Grid, p.PSF, 1), c.Grid}
	var exposure, observed mat.Dense
	exposure.Apply(func(i, j int, _ float64) float64 { return float64(v.factor(c.FramedRow(i).Add(box.Point{X: j}))) }, p.Observed)
	observed.Apply(func(i, j int, y float64) float64 { return (y - 100) * exposure.At(i, j) }, p.Observed) // its values count from zero
	p.Observed, p.Maps.Exposure = &observed, &exposure
	term := likelihood.NewGaussian(forward.Through(v, c, p.Observed), p.Sigma)
	return newSubject(&energy.Energy{Canvas: c, Terms: []energy.Term{term}}, p, testkit.Likelihood)
}
