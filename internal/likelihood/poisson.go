package likelihood

import (
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/conv"
	"example.com/carom/internal/energy"
	"example.com/carom/internal/forward"
)

// Poisson is Σ μ − n·log μ over the observations that exist, where μ = (Hx + floor)/gain. It needs walls at zero and a PSF with no negative
// weight. Read noise adds its variance to both μ and n (Snyder, Hammoud and White, "Image recovery from data
// acquired with a charge-coupled-device camera", 1993).
type Poisson struct {
	*forward.Model
	// means follows Hx + floor, as the residuals of observations of −floor.
	means  *Gaussian
	counts []float32
	gain   float64
	sigma  float64
}

// NewPoisson takes each observation's floor: its background, plus its read noise squared over the gain.
func NewPoisson(m *forward.Model, gain float64, floor func(row, col int) float64) *Poisson {
	dark := *m
	dark.Observed = make([]float64, m.Pixels())
	p := &Poisson{Model: m, counts: make([]float32, m.Pixels()), gain: gain}
	cols := m.Frame.Dx() / m.Bin
	for at := range m.Framed() / (m.Bin * m.Bin) {
		if site := m.Site(at/cols, at%cols); m.Seen[site] != 0 {
			dark.Observed[site] = -floor(at/cols, at%cols)
			p.counts[site] = float32(max(0, m.Observed[site]-dark.Observed[site]) / gain)
		}
	}
	p.sigma = p.typicalNoise()
	p.means = &Gaussian{Model: &dark, sigma: 1, weights: m.Seen, heaviest: 1, uneven: true, mode: conv.Local}
	if p.bearsTransform() {
		p.means.mode = conv.Valid
	}
	return p
}

// bearsTransform reports whether a transform's rounding, which carries from the bright parts to the dark ones,
// is negligible. It must leave the energy of the whole image right to well within 1.
func (p *Poisson) bearsTransform() bool {
	const rounding, tolerance = 0x1p-22, 0.2
	squares := 0.0
	for _, n := range p.counts {
		squares += float64(n) * float64(n)
	}
	return rounding*math.Sqrt(squares) < tolerance*p.sigma/p.gain
}

// Sigma returns the noise of a typical observation.
func (p *Poisson) Sigma() float64 { return p.sigma }

// typicalNoise takes a harmonic mean, so that stars have no say.
func (p *Poisson) typicalNoise() float64 {
	const fewest = 0.01
	sum := 0.0
	for at, n := range p.counts {
		sum += float64(p.Seen[at]) / float64(n+1)
	}
	return p.gain * math.Sqrt(max(fewest, float64(p.SeenCount)/sum-1))
}

// Variance returns what an observation's own count says of its noise, by its index on the grid.
func (p *Poisson) Variance(site int) float64 { return p.gain * p.gain * float64(p.counts[site]) }

// exposure returns the photons in one unit of x.
func (p *Poisson) exposure(unit float64) float32 { return float32(unit / p.gain) }

// Limits implements energy.Term.
func (p *Poisson) Limits() energy.Limits {
	return energy.Limits{Reach: p.Reach(), Absolute: true, Transformable: p.means.mode != conv.Local}
}

// Outline implements energy.Term.
func (p *Poisson) Outline(o *energy.Outline) {
	o.Precision += math.Pow(p.sigma*float64(p.Bin), -2)
	o.Uneven = true
}

// Fingerprint implements energy.Term.
func (p *Poisson) Fingerprint(c *codec.Codec) {
	c.Match(p.gain)
	c.Floats(p.means.Observed)
}

// NewForce implements energy.Term. Zig-Zag's windows need a Lipschitz gradient, which this term lacks.
func (*Poisson) NewForce(*energy.Tile) energy.Force { return nil }
