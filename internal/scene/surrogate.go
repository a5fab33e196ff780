package scene

import (
	"context"
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/spectral"
	"example.com/carom/internal/vec"
)

// A Surrogate is a stationary Gaussian that resembles the posterior: every pixel
// is observed, and TV is replaced by κ‖∇x‖²/2. It supplies
// speeds, starting points and control variates, so its error costs time but never
// exactness. Its numbers are in the user's units.
type Surrogate struct {
	// Curvature is κ, and Variance that of one pixel.
	Curvature, Variance float64
	// Determined is the share of the degrees of freedom that the data fix, and not the prior.
	Determined float64

	grid      Grid
	torus     vec.Size
	filter    *spectral.Filter
	precision float64
	// power is |H|², with l from −cols/2 to cols/2 within each k from 0 to rows/2.
	power []float32
	// down and across are the Laplacian's eigenvalues along each axis, in the same order.
	down, across []float64
}

// NewSurrogate fits a surrogate to a flat part of a scene.
func NewSurrogate(s *Scene, w Weights, scheduler *parallel.Scheduler) *Surrogate {
	g := &Surrogate{grid: s.Grid, torus: vec.SizeOf(s.Bounds())}
	if !s.periodic {
		g.torus = vec.Size{Rows: spectral.FastLength(g.torus.Rows), Cols: spectral.FastLength(g.torus.Cols)}
	}
	g.filter = spectral.NewFilter(g.torus, scheduler)
	eigenvalue := func(k, n int) float64 { return 2 - 2*math.Cos(2*math.Pi*float64(k)/float64(n)) }
	for l := -g.torus.Cols / 2; l <= g.torus.Cols/2; l++ {
		g.across = append(g.across, eigenvalue(l, g.torus.Cols))
	}
	psf := s.PSF.RawMatrix()
	response := spectral.Response(psf.Data, psf.Cols, g.torus)
	g.power = make([]float32, 0, (g.torus.Rows/2+1)*len(g.across))
	for k := range g.torus.Rows/2 + 1 {
		g.down = append(g.down, eigenvalue(k, g.torus.Rows))
		for l := range g.across {
			h := response(k, l-g.torus.Cols/2)
			g.power = append(g.power, float32(real(h)*real(h)+imag(h)*imag(h)))
		}
	}
	g.FitFlat(w)
	return g
}

// covariance returns the variance at one frequency, by its indices in down and across.
func (g *Surrogate) covariance(k, l int) float64 {
	return 1 / (g.precision*float64(g.power[k*len(g.across)+l]) + g.Curvature*(g.down[k]+g.across[l]))
}

// moments returns the variance of a pixel, and the mean of |∇x|².
func (g *Surrogate) moments() (variance, roughness float64) {
	for k, dy := range g.down {
		for l, dx := range g.across {
			share := g.covariance(k, l)
			if len(g.across) > g.torus.Cols && (l == 0 || l == g.torus.Cols) {
				share /= 2 // the highest frequency is listed at both ends
			}
			if k > 0 && 2*k < g.torus.Rows {
				share *= 2 // it stands for −k too
			}
			variance, roughness = variance+share, roughness+share*(dy+dx)
		}
	}
	n := float64(g.torus.Rows * g.torus.Cols)
	return variance / n, roughness / n
}

// FitFlat takes TV's mean curvature, α·E[1/|∇x|]/2, from the surrogate's own
// fluctuations. Edges and texture only lower it.
func (g *Surrogate) FitFlat(w Weights) {
	g.precision = 1 / (w.Sigma * w.Sigma)
	curvature := math.Pi / 4 * w.Alpha * w.Alpha // that of the prior alone
	for range 6 {                                // each turn at least halves the error's logarithm
		g.Curvature = curvature
		var roughness float64
		g.Variance, roughness = g.moments()
		if roughness > 0 {
			curvature = w.Alpha * math.Sqrt(math.Pi/4/roughness)
		}
		g.Determined = 1 - g.Curvature*roughness
	}
}

// FitDraw takes TV's mean curvature from something like a posterior draw.
func (g *Surrogate) FitDraw(f *Field, x []float32) {
	// TV's force levels off, so it restores less than its mean curvature suggests.
	const softening = 0.75
	alpha, cols := float64(f.Weight)/f.Unit, f.Cols.Pixels
	floor := alpha / g.Curvature / 50 // keeps a term that happens to be near its kink from taking over
	sum, terms := g.Curvature, 1.0
	for i := range f.Rows.Pixels - 1 {
		row, below := x[i*cols:][:cols], x[(i+1)*cols:][:cols]
		for j, here := range row[:cols-1] {
			dy, dx := f.Unit*float64(below[j]-here), f.Unit*float64(row[j+1]-here)
			sum, terms = sum+alpha/(2*math.Sqrt(dx*dx+dy*dy+floor*floor)), terms+1
		}
	}
	g.Curvature = softening * sum / terms
	g.Variance, _ = g.moments()
}

// Sync saves or restores the fit.
func (g *Surrogate) Sync(c *codec.Codec) { c.Float(&g.Curvature, &g.Variance) }

// UseCovariance makes Apply multiply by the covariance, for values in the given unit.
func (g *Surrogate) UseCovariance(unit float64) {
	g.filter.SetGain(func(k, l int) complex128 { return complex(g.covariance(k, l+g.torus.Cols/2)/(unit*unit), 0) })
}

// UseRoot makes Apply multiply by the covariance's square root.
func (g *Surrogate) UseRoot(unit float64) {
	g.filter.SetGain(func(k, l int) complex128 { return complex(math.Sqrt(g.covariance(k, l+g.torus.Cols/2))/unit, 0) })
}

// Image returns the image that Apply filters in place.
func (g *Surrogate) Image() vec.Patch { return g.filter.Image() }

// Apply filters the image, with zeros wherever the torus is larger than the grid.
func (g *Surrogate) Apply(ctx context.Context) error {
	for i := range g.grid.Rows.Pixels {
		clear(g.Image().Row(i, g.torus.Cols)[g.grid.Cols.Pixels:])
	}
	g.Image().ClearRows(g.grid.Rows.Pixels, g.torus.Rows)
	return g.filter.Apply(ctx)
}
