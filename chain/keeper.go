package chain

import "example.com/carom/internal/codec"

// A keeper holds evenly spaced draws of a run of unknown length. When it has
// twice as many as are wanted, every other one goes.
type keeper struct {
	wanted, spacing int
	draws           [][]float64
}

// offer gives it the n-th draw.
func (k *keeper) offer(n int, values []float64) {
	if k.wanted == 0 || n%k.spacing != 0 {
		return
	}
	k.draws = append(k.draws, append([]float64(nil), values...))
	if len(k.draws) == 2*k.wanted {
		for i := range k.wanted {
			k.draws[i] = k.draws[2*i+1]
		}
		clear(k.draws[k.wanted:])
		k.draws, k.spacing = k.draws[:k.wanted], 2*k.spacing
	}
}

// kept returns the last of the draws. They span at least half of the run.
func (k *keeper) kept() [][]float64 { return k.draws[max(0, len(k.draws)-k.wanted):] }

func (k *keeper) sync(c *codec.Codec) {
	codec.Natural(c, &k.wanted, &k.spacing)
	n := c.Length(len(k.draws), 16)
	c.Require(k.spacing > 0 && n/2 < max(1, k.wanted), codec.ErrMalformed)
	if c.Reading() {
		k.draws = make([][]float64, n)
	}
	for i := range k.draws {
		c.Slice(&k.draws[i])
	}
}
