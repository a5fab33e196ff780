package chain

import (
	"slices"

	"example.com/carom/internal/codec"
)

// thinnedDraws holds evenly spaced draws of a run of unknown length. When it has
// twice as many as are wanted, every other one goes.
type thinnedDraws struct {
	wanted, spacing int
	draws           [][]float64
}

// due reports whether it would take the n-th draw.
func (t *thinnedDraws) due(n int) bool { return t.wanted > 0 && n%t.spacing == 0 }

// offer gives it the n-th draw.
func (t *thinnedDraws) offer(n int, values []float64) {
	if !t.due(n) {
		return
	}
	t.draws = append(t.draws, append([]float64(nil), values...))
	if len(t.draws) == 2*t.wanted {
		for i := range t.wanted {
			t.draws[i] = t.draws[2*i+1]
		}
		clear(t.draws[t.wanted:])
		t.draws, t.spacing = t.draws[:t.wanted], 2*t.spacing
	}
}

// kept returns the last of the draws. They span at least half of the run.
func (t *thinnedDraws) kept() [][]float64 { return t.draws[max(0, len(t.draws)-t.wanted):] }

func (t *thinnedDraws) allHave(variables int) bool {
	return !slices.ContainsFunc(t.draws, func(draw []float64) bool { return len(draw) != variables })
}

func (t *thinnedDraws) sync(c *codec.Codec) {
	codec.Natural(c, &t.wanted, &t.spacing)
	n := c.Length(len(t.draws), 16)
	c.Require(t.spacing > 0 && n/2 < max(1, t.wanted), codec.ErrMalformed)
	if c.Reading() {
		t.draws = make([][]float64, n)
	}
	for i := range t.draws {
		c.Slice(&t.draws[i])
	}
}
