package leapfrog

import (
	"math"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
)

// costs are those of a gradient, for one pixel and in conv.Cost's multiplications.
type costs struct{ blur, prior float64 }

func costsOf(e *energy.Energy, parts energy.Partition) costs {
	const perStep, perComponent = 15, 12
	c := costs{float64(parts.Cost) / float64(e.Pixels()), perStep}
	for _, norm := range e.Outline().Norms {
		c.prior += perComponent * float64(len(norm.D.Components))
	}
	return c
}

// substeps gains most where the kinks limit the step, and loses under a third where the likelihood does.
func (c costs) substeps() int { return int(math.Round(math.Sqrt(1 + c.blur/c.prior))) }

// longestStep shrinks with the number of pixels, since their errors add up.
func longestStep(pixels, substeps int) float64 {
	return 0.4 * math.Pow(float64(substeps), 0.7) * math.Pow(float64(pixels), -0.25)
}

// Suits reports whether a pixel's effective draw costs less by leapfrog steps than by the bouncy sampler's events,
// each of which blurs a small block. In a volume those also reach many more clocks, and a hit on a wall costs most of all.
func Suits(e *energy.Energy) bool {
	// These were fitted to timings, and give the bouncy sampler the benefit of a doubt.
	const perDraw, eventsPerBlock = 2500, 12
	if e.Volume() {
		return true
	}
	c, block := costsOf(e, e.Partition()), box.Pt(vec.Lanes, 12, 1)
	substeps := c.substeps()
	leaping := perDraw + engine.PathLength/longestStep(e.Pixels(), substeps)*(c.blur+float64(substeps)*c.prior)
	event := 0
	for _, y := range e.Outline().Observations {
		event += conv.Cost(y.Blur, block, conv.Full)
	}
	return leaping < eventsPerBlock*float64(event)/float64(block.Count())
}
