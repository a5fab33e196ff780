package imaging

import (
	"example.com/carom/internal/codec"
	"example.com/carom/internal/energy"
	"example.com/carom/internal/forward"
	"example.com/carom/internal/likelihood"
	"example.com/carom/internal/prior"
)

func (p Problem) model() *forward.Model { return forward.New(p.Observed, p.PSF, p.Boundary, 1) }

// energy lists the terms of a problem that has been checked.
func (p Problem) energy(m *forward.Model) *energy.Energy {
	data, regulariser := likelihood.NewGaussian(m, p.Sigma), prior.New(prior.TV(prior.Even(p.Alpha)))
	data.Delicate = p.Sigma*regulariser.Limits().Weight < 5e-4*float64(max(m.Blur.Size.X, m.Blur.Size.Y))
	e := &energy.Energy{Model: m, Terms: []energy.Term{data, regulariser}}
	sigma, alpha := p.Sigma, p.Alpha
	e.Legacy = func(c *codec.Codec) {
		c.Match(sigma, alpha)
		m.Fingerprint(c)
	}
	return e
}
