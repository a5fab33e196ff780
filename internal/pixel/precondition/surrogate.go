package precondition

import (
	"context"
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/spectral"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
)

// A Surrogate is a stationary Gaussian that resembles the posterior: every pixel is
// observed, and each norm of the prior is replaced by κ‖Dx‖²/2. Its numbers are in the user's units.
type Surrogate struct {
	// Variance is that of one pixel.
	Variance float64
	// Determined is the share of the degrees of freedom that the data fix, and not the prior.
	Determined float64

	grid      grid.Grid
	torus     box.Point
	filter    *spectral.Filter
	precision float64
	norms     []quadratic
	// curvatures adds up the norms' κ by their order.
	curvatures byOrder
	// power is the mean of |H|² by the observations' precisions, at the indices in down and then in across.
	power []float32
	// down holds the Laplacian's eigenvalues along that axis, from zero frequency up. across holds its
	// eigenvalues along the other two, at both signs, and shares how much of a frequency each of those stands for.
	down, across, shares []float64
	// concentration is the mean of the power.
	concentration float64
}

// byOrder has a number for pixels, for first differences and for second ones. Their DᵀD are powers of the Laplacian.
type byOrder [3]float64

// NewSurrogate fits a surrogate to a flat part of an image.
func NewSurrogate(e *energy.Energy, scheduler *parallel.Scheduler) *Surrogate {
	g, o := newSpectrum(e.Torus(), e.Aspect), e.Outline()
	g.grid, g.filter = e.Grid, spectral.NewFilter(g.torus, scheduler)
	for _, y := range o.Observations {
		g.filter.SetKernel(y.Kernel.Weights, y.Kernel.Size, y.Kernel.Anchor)
		g.addPower(g.filter.Gain(), y.Precision/o.Precision())
	}
	g.concentration = concentration(o)
	g.FitFlat(o)
	return g
}

// newSpectrum returns a surrogate that has only its frequencies.
func newSpectrum(torus box.Point, aspect float64) *Surrogate {
	g := &Surrogate{torus: torus}
	eigenvalue := func(k, n int) float64 { return 2 - 2*math.Cos(2*math.Pi*float64(k)/float64(n)) }
	share := func(k, n int) float64 {
		if 2*k == n || 2*k == -n { // the highest frequency is listed at both ends
			return 0.5
		}
		return 1
	}
	for c := range g.sideways().Points {
		g.across = append(g.across, eigenvalue(c.X, g.torus.X)+eigenvalue(c.Z, g.torus.Z)/(aspect*aspect))
		g.shares = append(g.shares, share(c.X, g.torus.X)*share(c.Z, g.torus.Z))
	}
	for k := range g.torus.Y/2 + 1 {
		g.down = append(g.down, eigenvalue(k, g.torus.Y))
	}
	g.power = make([]float32, len(g.down)*len(g.across))
	return g
}

// addPower adds that of a blur which has some share of the precision.
func (g *Surrogate) addPower(response spectral.Gain, share float64) {
	at := 0
	for k := range g.down {
		for c := range g.sideways().Points {
			h := response(box.Pt(c.X, k, c.Z))
			g.power[at] += float32(share * (real(h)*real(h) + imag(h)*imag(h)))
			at++
		}
	}
}

// sideways returns the frequencies that across lists.
func (g *Surrogate) sideways() box.Box {
	return box.Pixel(box.Point{}).Grow(box.Pt(g.torus.X/2, 0, g.torus.Z/2))
}

// covariance returns the variance at one frequency, by its indices in down and across.
func (g *Surrogate) covariance(k, l int) float64 {
	laplacian, c := g.down[k]+g.across[l], &g.curvatures
	return 1 / (g.precision*float64(g.power[k*len(g.across)+l]) + c[0] + laplacian*(c[1]+laplacian*c[2]))
}

// covarianceAt is covariance, by the cycles along each axis. Those are at most half of the torus either way.
func (g *Surrogate) covarianceAt(cycles box.Point) float64 {
	if cycles.Y < 0 {
		cycles = cycles.Mul(-1)
	}
	x, z := g.torus.X/2, g.torus.Z/2
	return g.covariance(cycles.Y, (cycles.Z+z)*(2*x+1)+cycles.X+x)
}

// meanSquares adopts the norms' curvatures, and returns the mean of |Dx|² for each order.
func (g *Surrogate) meanSquares() byOrder {
	g.curvatures = byOrder{}
	for _, n := range g.norms {
		g.curvatures[n.order()] += n.curvature
	}
	var pixels, first, second float64
	for k, dy := range g.down {
		for l, dx := range g.across {
			share := g.shares[l] * g.covariance(k, l)
			if k > 0 && 2*k < g.torus.Y {
				share *= 2 // it stands for −k too
			}
			pixels, first, second = pixels+share, first+share*(dy+dx), second+share*(dy+dx)*(dy+dx)
		}
	}
	n := float64(g.torus.Count())
	g.Variance = pixels / n
	return byOrder{pixels / n, first / n, second / n}
}

// FitFlat takes each norm's mean curvature from the surrogate's own fluctuations. Edges and texture only lower it.
func (g *Surrogate) FitFlat(o energy.Outline) {
	g.precision, g.norms = o.Precision(), g.norms[:0]
	for _, n := range o.Norms {
		g.norms = append(g.norms, quadratic{Norm: n, curvature: n.D.SquaredMeanLength() * n.Weight * n.Weight}) // that of the norm alone
	}
	squares := g.meanSquares()
	for range 5 { // each turn at least halves the error's logarithm
		for k, n := range g.norms {
			if square := squares[n.order()]; square > 0 {
				g.norms[k].curvature = n.Weight * math.Sqrt(n.D.SquaredMeanLength()/square)
			}
		}
		squares = g.meanSquares()
	}
	g.Determined = 1
	for k, n := range g.norms {
		g.norms[k].share = n.curvature * squares[n.order()]
		g.Determined -= g.norms[k].share
	}
}

// fitDraw takes each norm's mean curvature from something like a posterior draw.
func (g *Surrogate) fitDraw(f *energy.Field, x []float32) {
	for k := range g.norms {
		g.norms[k].fitDraw(f, x)
	}
	g.meanSquares()
}

func (g *Surrogate) sync(c *codec.Codec) {
	for k := range g.norms {
		c.Float(&g.norms[k].curvature)
	}
	if c.Reading() {
		g.meanSquares()
	}
	c.Float(&g.Variance)
}

// UseCovariance makes Apply multiply by the covariance, for values in the given unit.
func (g *Surrogate) UseCovariance(unit float64) {
	g.use(func(variance float64) float64 { return variance / (unit * unit) })
}

// UseRoot makes Apply multiply by the covariance's square root.
func (g *Surrogate) UseRoot(unit float64) {
	g.use(func(variance float64) float64 { return math.Sqrt(variance) / unit })
}

func (g *Surrogate) use(gain func(variance float64) float64) {
	g.filter.SetGain(func(cycles box.Point) complex128 { return complex(gain(g.covarianceAt(cycles)), 0) })
}

// Image returns the image that Apply filters in place.
func (g *Surrogate) Image() vec.Patch { return g.filter.Image() }

// Apply filters the image, with zeros wherever the torus is larger than the grid.
func (g *Surrogate) Apply(ctx context.Context) error {
	for first := range box.Sized(g.torus).Rows {
		row := g.Image().Run(first, g.torus.X)
		if first.In(g.grid.Bounds()) {
			row = row[g.grid.Cols.Pixels:]
		}
		clear(row)
	}
	return g.filter.Apply(ctx)
}
