package grid

import "example.com/carom/internal/numeric/box"

// A Reach says which pixels a factor reads, counted from the pixel that it is named by.
type Reach struct{ Before, After box.Point }

// ReachOf returns the reach of a factor at the origin that reads r.
func ReachOf(r box.Box) Reach { return Reach{r.Min().Mul(-1), r.Max().Span()} }

// Union returns the least reach that holds both.
func (r Reach) Union(other Reach) Reach {
	return Reach{r.Before.Max(other.Before), r.After.Max(other.After)}
}

// Span returns how far apart two pixels of a factor can be. No factor crosses a band so wide.
func (r Reach) Span() box.Point { return r.Before.Add(r.After) }

// Reads returns the pixels that some factors read.
func (r *Reach) Reads(factors box.Box) box.Box { return factors.Extend(r.Before, r.After) }

// Touching returns the factors that read some pixels.
func (r *Reach) Touching(pixels box.Box) box.Box { return pixels.Extend(r.After, r.Before) }
