package likelihood

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/forward"
)

// Poisson is Σ μ − n·log μ over the observations that exist, where μ = w·(Hx + floor)/gain. It needs walls at zero and a PSF with no negative
// weight. Read noise adds its variance to both μ and n (Snyder, Hammoud and White, "Image recovery from data
// acquired with a charge-coupled-device camera", 1993).
type Poisson struct {
	*forward.Model
	// means follows w·(Hx + floor), as the weighted residuals of observations of −floor.
	means   *Gaussian
	counts  []float32
	gain    float64
	sigma   float64
	exposed bool // unevenly
}

// NewPoisson takes each observation's floor: its background, plus its read noise squared over its gain.
// Its exposure w has a mean of about 1, and is 1 throughout if the map is nil.
func NewPoisson(m *forward.Model, gain float64, floor func(row, col int) float64, exposure mat.Matrix) *Poisson {
	dark := *m
	dark.Observed = make([]float64, m.Pixels())
	p := &Poisson{Model: m, counts: make([]float32, m.Pixels()), gain: gain, exposed: exposure != nil}
	p.means = &Gaussian{Model: &dark, sigma: 1, weights: m.Seen, heaviest: 1, uneven: true, mode: conv.Local}
	if p.exposed {
		p.means.weights = make([]float32, m.Pixels())
	}
	cols := m.Frame.Dx() / m.Bin
	for at := range m.Framed() / (m.Bin * m.Bin) {
		site := m.Site(at/cols, at%cols)
		if m.Seen[site] == 0 {
			continue
		}
		w := forward.ValueAt(1, exposure, at/cols, at%cols)
		if p.exposed {
			p.means.weights[site], p.means.heaviest = float32(w), max(p.means.heaviest, w)
		}
		dark.Observed[site] = -floor(at/cols, at%cols)
		p.counts[site] = float32(w * max(0, m.Observed[site]-dark.Observed[site]) / gain)
	}
	if p.sigma = p.typicalNoise(); p.bearsTransform() {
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
	for at, w := range p.means.weights {
		if w > 0 {
			sum += float64(w) / float64(p.counts[at]/w+1)
		}
	}
	return p.gain * math.Sqrt(max(fewest, float64(p.SeenCount)/sum-1))
}

// Variance returns what an observation's own count says of its noise, by its index on the grid.
func (p *Poisson) Variance(site int) float64 {
	if w := float64(p.means.weights[site]); w > 0 {
		return p.gain * p.gain * float64(p.counts[site]) / (w * w)
	}
	return 0
}

// Limits implements energy.Term.
func (p *Poisson) Limits() energy.Limits {
	return energy.Limits{Reach: p.Reach, Absolute: true}
}

// Outline implements energy.Term.
func (p *Poisson) Outline(o *energy.Outline) {
	o.Observations = append(o.Observations, energy.Observation{
		Model: p.Model, Precision: math.Pow(p.sigma*float64(p.Bin), -2), Transformable: p.Stationary && p.means.mode != conv.Local,
	})
	o.Uneven = true
}

// Fingerprint implements energy.Term.
func (p *Poisson) Fingerprint(c *codec.Codec) {
	c.Match(p.gain)
	c.Floats(p.means.Observed)
	if p.exposed {
		c.Singles(p.means.weights)
	}
}
