package leapfrog

import (
	"math"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/precondition"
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

// substeps gains where the kinks limit the step. It rounds down, since they are wasted where the likelihood does, as it does with photons.
func (c costs) substeps() int { return int(math.Sqrt(1 + c.blur/c.prior)) }

// suitsSpectrum reports whether a spectral mass is worth its two transforms a step. It cannot serve walls, where the motion is in a plane for each pixel.
func suitsSpectrum(e *energy.Energy, parts energy.Partition) bool {
	return parts.Whole && precondition.Wide(e) && !e.Positive
}

// longestStep shrinks with the number of pixels, since their errors add up.
func longestStep(pixels, substeps int) float64 {
	return 0.4 * math.Pow(float64(substeps), 0.7) * math.Pow(float64(pixels), -0.25)
}

// Suits reports whether a pixel's effective draw costs less by leapfrog steps than by the bouncy sampler's events,
// each of which blurs a small block. In a volume those also reach many more clocks, and a hit on a wall costs most of all.
func Suits(e *energy.Energy) bool {
	// These were fitted to the timings in docs/design.md. A tie goes to leapfrog steps, whose widths mix faster.
	const perDraw, eventsPerBlock = 2500, 15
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
