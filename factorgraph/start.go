package factorgraph

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/carom/internal/engine"
)

// farthestStart is in reaches. It binds in heavy tails, where the energy hardly rises.
const farthestStart = 128

// disperse moves the point to an overdispersed start, so that R-hat can show chains
// that end in different modes. widths limits the variables' reaches, unless it is nil.
//
// Gelman and Rubin (1992), "Inference from iterative simulation using multiple sequences".
func (p *point) disperse(ctx context.Context, env engine.Env, widths []float64) error {
	// The short pass parts variables that start equal. Else a scale that they share could shrink without limit.
	for pass, reaches := range []float64{1, farthestStart} {
		for i := range int32(len(p.x)) {
			if ctx.Err() != nil || env.Late() {
				break
			}
			reach := p.reach(0, i, 1)
			if widths != nil {
				reach = min(reach, widths[i]/4)
			}
			key := env.Key.Child(-1 - pass).Child(int(i))
			step := math.Copysign(reaches*reach*math.Exp2(-key.Child(0).Float64()), key.Child(1).Float64()-0.5)
			p.displace(i, step, reach/4, env.Chain%2 == 1)
		}
	}
	_, err := p.moveTo(ctx, p.x)
	return err
}

// displace moves a variable by step, halved until the energy allows it. If it may take either
// side, it takes the lower, which is where a second mode would be.
func (p *point) displace(variable int32, step, shortest float64, eitherSide bool) {
	for ; math.Abs(step) > shortest; step /= 2 {
		moves := []move{p.propose(variable, step)}
		if eitherSide {
			moves = append(moves, p.propose(variable, -step))
		}
		moves = slices.DeleteFunc(moves, func(m move) bool {
			return math.IsInf(m.rise, 0) || !(m.rise <= engine.StartingRise(len(p.x)))
		})
		if len(moves) > 0 {
			p.accept(slices.MinFunc(moves, func(a, b move) int { return cmp.Compare(a.rise, b.rise) }))
			return
		}
	}
}
