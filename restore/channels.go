package restore

import (
	"context"
	"slices"

	"example.com/carom/chain"
	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
)

// channels samples independent posteriors as one.
type channels []chain.Sampler

func (c channels) Exact() bool { return c[0].Exact() }

func (c channels) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	p, key := new(product), env.Key
	for k, sampler := range c {
		env.Key = key.Child(k)
		process, err := sampler.Start(ctx, env)
		if err != nil {
			return nil, err
		}
		p.parts = append(p.parts, process)
	}
	return p, nil
}

type product struct {
	parts []engine.Process
	draw  engine.Draw
}

func (p *product) Warm(ctx context.Context) (engine.Warmth, error) {
	all := engine.Warmth{Tuned: true}
	for _, part := range p.parts {
		w, err := part.Warm(ctx)
		if err != nil {
			return all, err
		}
		all = engine.Warmth{Energy: all.Energy + w.Energy, Tuned: all.Tuned && w.Tuned, Variables: all.Variables + w.Variables, NearDraw: w.NearDraw}
	}
	return all, nil
}

func (p *product) Step(ctx context.Context) (engine.Draw, error) {
	all := &p.draw
	all.Values = all.Values[:0]
	all.Control = all.Control[:0]
	all.PathMean = all.PathMean[:0]
	all.PathVariance = all.PathVariance[:0]
	all.Covariance, all.Ranges = all.Covariance[:0], nil
	all.Taper, all.Correction = all.Taper[:0], all.Correction[:0]
	for k, part := range p.parts {
		d, err := part.Step(ctx)
		if err != nil {
			return engine.Draw{}, err
		}
		if all.Values == nil { // growing part by part would leave garbage, and room to spare
			all.Values = slices.Grow(all.Values, len(p.parts)*len(d.Values))
			all.Control = slices.Grow(all.Control, len(p.parts)*len(d.Control))
		}
		all.Values = append(all.Values, d.Values...)
		all.Control = append(all.Control, d.Control...)
		all.Covariance = appendCovariance(all.Covariance, k, d)
		all.Taper = append(all.Taper, d.Taper...)
		if len(d.Correction) > 0 { // a channel may need none
			all.Correction = append(padded(all.Correction, k*len(d.Values)), d.Correction...)
		}
		all.Ranges = append(all.Ranges, d.Ranges...)
		all.PathMean = append(all.PathMean, d.PathMean...)
		all.PathVariance = append(all.PathVariance, d.PathVariance...)
	}
	if len(all.Correction) > 0 {
		all.Correction = padded(all.Correction, len(all.Values))
	}
	return *all, nil
}

// padded appends zeros, up to a length.
func padded(s []float32, n int) []float32 { return append(s, make([]float32, n-len(s))...) }

// appendCovariance adds a draw's to those of so many earlier channels. If one has a number for each variable, all must.
func appendCovariance(all []float64, earlier int, d engine.Draw) []float64 {
	if len(all) == earlier*len(d.Covariance) {
		return append(all, d.Covariance...)
	}
	stretch := func(some []float64, n int) []float64 {
		stretched := make([]float64, n)
		for i := range stretched {
			stretched[i] = some[i/(n/len(some))]
		}
		return stretched
	}
	return append(stretch(all, earlier*len(d.Values)), stretch(d.Covariance, len(d.Values))...)
}

func (p *product) Work() (total engine.Work) {
	for _, part := range p.parts {
		total = total.Plus(part.Work())
	}
	return total
}

func (p *product) Identity() uint64 {
	return codec.Fingerprint(func(c *codec.Codec) {
		for _, part := range p.parts {
			c.Word(new(part.Identity()))
		}
	})
}

func (p *product) Sync(c *codec.Codec) {
	for _, part := range p.parts {
		part.Sync(c)
	}
}

func (p *product) Mark() {
	for _, part := range p.parts {
		part.Mark()
	}
}

func (p *product) Undo() {
	for _, part := range p.parts {
		part.Undo()
	}
}

func (p *product) Hurry() {
	for _, part := range p.parts {
		part.Hurry()
	}
}
