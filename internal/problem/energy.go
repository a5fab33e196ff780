package problem

import (
	"cmp"
	"errors"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/estimate/weights"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/pixel/likelihood"
	"example.com/carom/internal/pixel/prior"
)

// A regulariser is one of the prior's norms, with the weight that a problem gives it.
type regulariser struct {
	setting
	norm func(prior.Weight) prior.Norm
}

// regularisers lists total variation first.
func (p *Problem) regularisers() []regulariser {
	return []regulariser{
		{setting{"alpha", p.Alpha, p.Maps.Alpha}, prior.TV},
		{setting{"beta", p.Beta, p.Maps.Beta}, prior.Hessian},
		{setting{"l1", p.L1, p.Maps.L1}, prior.L1},
	}
}

func (p *Problem) sigma() setting { return setting{"sigma", p.Sigma, p.Maps.Sigma} }

func (p *Problem) background() setting { return setting{"background", p.Background, p.Maps.Background} }

func (p *Problem) bin() int { return max(1, p.Upsample) }

// signal returns what the blurred image must explain: the observations less the offset, over the exposure, less the background.
func (p *Problem) signal() mat.Matrix {
	if p.Maps.Exposure != nil {
		return p.perObservation(func(i, j int) float64 {
			return (p.Observed.At(i, j)-p.Offset)/p.exposureAt(i, j) - p.background().at(i, j)
		})
	}
	if p.Offset == 0 && !p.background().given() {
		return p.Observed
	}
	var signal mat.Dense
	signal.Apply(func(_, _ int, y float64) float64 { return y - p.Offset - p.Background }, p.Observed)
	if p.Maps.Background != nil {
		signal.Sub(&signal, p.Maps.Background)
	}
	return &signal
}

func (p *Problem) planes() int { return max(1, p.Planes) }

func (p *Problem) layout() forward.Layout {
	return forward.Layout{Boundary: p.Boundary, Planes: p.planes(), Bin: p.bin(), Aspect: cmp.Or(p.Aspect, 1), Rim: p.Rim}
}

func (p *Problem) model() *forward.Model { return forward.New(p.signal(), p.PSF, p.layout()) }

// data returns the likelihood, with what an estimate needs to know of it.
func (p *Problem) data(m *forward.Model) weights.Data {
	if p.Noise == poisson {
		term := p.poisson(m)
		return weights.Data{Model: m, Term: term, Sigma: term.Sigma(), Gain: p.photon(), Positive: true}
	}
	term := p.gaussian(m)
	return weights.Data{Model: m, Term: term, Sigma: term.Sigma(), Positive: p.Positive}
}

func (p *Problem) gaussian(m *forward.Model) *likelihood.Gaussian {
	if p = p.flatFielded(); p.Maps.Sigma != nil {
		return likelihood.NewUnevenGaussian(m, p.Maps.Sigma)
	}
	return likelihood.NewGaussian(m, p.Sigma)
}

func (p *Problem) prior(m *forward.Model) *prior.Prior {
	var norms []prior.Norm
	for _, r := range p.regularisers() {
		weight := prior.Even(r.number)
		if r.values != nil {
			weight = prior.Map(m.Canvas, r.values)
		}
		norm := r.norm(weight)
		if p.Maps.EdgeDown != nil && weight.Typical > 0 {
			norm = norm.Along(m.Canvas, p.Maps.EdgeDown, p.Maps.EdgeAcross)
		}
		norms = append(norms, norm)
	}
	return prior.New(m.Grid, norms...)
}

// Energy checks a problem, and lists its terms. They keep no reference to Observed or to a map.
func (p *Problem) Energy() (*energy.Energy, error) {
	if _, err := p.check(); err != nil {
		return nil, err
	}
	if !p.noiseKnown() || !p.hasPrior() {
		return nil, errors.New("sigma and alpha, or another weight, must be positive: Estimate finds them if they are not known")
	}
	m := p.model()
	if p.positive() {
		return &energy.Energy{Canvas: m.Canvas, Terms: []energy.Term{p.data(m).Term, p.prior(m)}, Positive: true}, nil
	}
	data, regulariser := p.gaussian(m), p.prior(m)
	data.TwoPasses = p.Sigma*regulariser.Limits().Weight < 5e-4*float64(max(m.Blur.Size.X, m.Blur.Size.Y, m.Blur.Size.Z))
	e := &energy.Energy{Canvas: m.Canvas, Terms: []energy.Term{data, regulariser}}
	// Format 1 knew only one σ and one α.
	if sigma, alpha, o := p.Sigma, p.Alpha, e.Outline(); !o.Uneven && len(o.Norms) == 1 && alpha != 0 && !m.Volume() {
		e.Legacy = func(c *codec.Codec) {
			c.Match(sigma, alpha)
			m.Fingerprint(c)
		}
	}
	return e, nil
}
