package chain

import (
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
)

// ranges holds the support of each of some equal parts of the variables. With none, it is the whole line.
type ranges []engine.Range

// of returns the support of the i-th of n variables.
func (r ranges) of(i, n int) engine.Range {
	if len(r) == 0 {
		return engine.Range{Low: math.Inf(-1), High: math.Inf(1)}
	}
	return r[i/(n/len(r))]
}

func (r *ranges) sync(c *codec.Codec, variables int) {
	if !c.Since(2) {
		return
	}
	n := c.Length(len(*r), 16)
	c.Require(variables%max(1, n) == 0, codec.ErrMalformed)
	if c.Reading() {
		*r = make(ranges, n)
	}
	for i := range *r {
		walls := (*r)[i] // a copy, since chains may share the slice
		c.Float(&walls.Low, &walls.High)
		c.Require(walls.Low < walls.High, codec.ErrMalformed)
		if c.Reading() {
			(*r)[i] = walls
		}
	}
}
