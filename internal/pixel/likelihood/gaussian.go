// Package likelihood holds the data terms of an image's energy, one for each law of the noise. Each
// owns an observation and its operator, so any number of them may share a picture.
package likelihood

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/forward"
)

// Gaussian is Σ (Hx − y)²/(2σ²), over the observations that exist.
type Gaussian struct {
	*forward.Model
	// TwoPasses forbids the one pass of HᵀH. Its rounding errors, unlike those of two passes,
	// reach the frequencies that the blur removes, and can swamp a very weak prior there.
	TwoPasses bool

	// sigma is a typical σ. weights holds it over each observation's own, or zero where there is none.
	sigma    float64
	weights  []float32
	heaviest float64
	uneven   bool
	// mode is that of the blur of whole windows.
	mode conv.Mode
}

// NewGaussian returns the term for noise of one level.
func NewGaussian(m *forward.Model, sigma float64) *Gaussian {
	return &Gaussian{Model: m, sigma: sigma, weights: m.Seen, heaviest: 1, mode: conv.Valid}
}

// NewUnevenGaussian returns the term for a map of σ, which is positive wherever there is an observation.
func NewUnevenGaussian(m *forward.Model, sigmas mat.Matrix) *Gaussian {
	g := &Gaussian{Model: m, weights: make([]float32, m.Pixels()), uneven: true, mode: conv.Valid}
	each := func(visit func(site int, sigma float64)) {
		rows, cols := sigmas.Dims()
		for at := range rows * cols {
			if site := m.Site(at/cols, at%cols); m.Seen[site] != 0 {
				visit(site, sigmas.At(at/cols, at%cols))
			}
		}
	}
	precision := 0.0
	each(func(_ int, sigma float64) { precision += 1 / (sigma * sigma) })
	g.sigma = math.Sqrt(float64(m.SeenCount) / precision)
	each(func(site int, sigma float64) {
		g.weights[site] = float32(g.sigma / sigma)
		g.heaviest = max(g.heaviest, float64(g.weights[site]))
	})
	return g
}

// Sigma returns that of an observation of the mean precision.
func (g *Gaussian) Sigma() float64 { return g.sigma }

// uniform reports whether every site has an observation of weight 1.
func (g *Gaussian) uniform() bool { return !g.uneven && g.Complete() }

// precision returns 1/σ² in the given unit.
func (g *Gaussian) precision(unit float64) float32 {
	ratio := unit / g.sigma
	return float32(ratio * ratio)
}

// norm bounds the squared norm of the weighted H.
func (g *Gaussian) norm() float64 { return g.H.Gain() * g.H.Gain() * g.heaviest * g.heaviest }

// Limits implements energy.Term. Only a convolution is known to keep a constant as it is.
func (g *Gaussian) Limits() energy.Limits {
	return energy.Limits{Reach: g.Reach, Lipschitz: g.norm() / (g.sigma * g.sigma), Absolute: !g.Stationary}
}

// Outline implements energy.Term.
func (g *Gaussian) Outline(o *energy.Outline) {
	o.Observations = append(o.Observations, energy.Observation{Model: g.Model, Precision: 1 / (g.sigma * g.sigma * float64(g.Bin*g.Bin)), Transformable: g.Stationary})
	o.Uneven = o.Uneven || g.uneven || g.Bin > 1 || !g.Stationary
}

// Fingerprint implements energy.Term.
func (g *Gaussian) Fingerprint(c *codec.Codec) {
	c.Match(g.sigma)
	c.Singles(g.weights)
}
