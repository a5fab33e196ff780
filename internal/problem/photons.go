package problem

import (
	"cmp"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/pixel/likelihood"
)

// mostCounts leaves float32 a thousand steps within an observation's noise.
const mostCounts = 1e8

func (p *Problem) positive() bool { return p.Positive || p.Noise == poisson }

func (p *Problem) gain() float64 { return cmp.Or(p.Gain, 1) }

func (p *Problem) readNoise() setting { return setting{"read-noise", p.ReadNoise, p.Maps.ReadNoise} }

// noiseKnown reports whether the noise needs no estimate.
func (p *Problem) noiseKnown() bool { return p.Noise == poisson || p.sigma().given() }

// photon returns what a typical one stands for, in the results' units.
func (p *Problem) photon() float64 { return p.gain() / p.meanExposure() }

func (p *Problem) poisson(m *forward.Model) *likelihood.Poisson {
	var relative mat.Matrix
	mean := p.meanExposure()
	if p.Maps.Exposure != nil {
		relative = p.perObservation(func(i, j int) float64 { return p.exposureAt(i, j) / mean })
	}
	return likelihood.NewPoisson(m, p.gain()/mean, func(i, j int) float64 {
		r := p.readNoise().at(i, j)
		return p.background().at(i, j) + r*r/p.gain()/p.exposureAt(i, j)
	}, relative)
}

func (p *Problem) checkNoise() error {
	switch {
	case p.Noise == gaussian && (p.Gain != 0 || p.readNoise().given()):
		return errors.New("a gain and a read noise belong to Poisson noise: choose that, or leave them out")
	case p.Noise == gaussian:
		return nil
	case p.Noise != poisson:
		return fmt.Errorf("the law %d of the noise is unknown", p.Noise)
	case p.sigma().given():
		return errors.New("photon noise has no sigma: give a read noise instead")
	case !(p.gain() >= 1/largest && p.gain() <= largest):
		return fmt.Errorf("the gain is %g, and must be a positive number", p.Gain)
	case mat.Min(p.PSF) < 0:
		return errors.New("the PSF has negative weights, which no photon can have: set them to zero")
	}
	for _, s := range []setting{p.background(), p.readNoise()} {
		if _, err := p.checkObservedSetting(s, "zero or a positive number", func(x float64) bool { return x >= 0 && x <= largest }); err != nil {
			return err
		}
	}
	y, err := p.extentOf(p.Observed)
	if counts := (y.high - p.Offset) / p.gain(); err == nil && counts > mostCounts {
		return fmt.Errorf("the brightest pixel has %.3g photons, and the samplers resolve %g: check the gain, or mask that pixel", counts, mostCounts)
	}
	return err
}
