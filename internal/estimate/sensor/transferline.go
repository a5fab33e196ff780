package sensor

import (
	"math"
	"slices"
)

// A transferLine says that the variance is gain·(level − offset), plus that of the known read noise.
type transferLine struct {
	gain, offset float64
	// gainError is the gain's standard error.
	gainError float64
}

func (l transferLine) at(p transferPoint) float64 { return l.gain*(p.level-l.offset) + p.readVariance }

// precise reports whether the gain is known well enough to be used.
func (l transferLine) precise() bool { return l.gainError < 0.08*l.gain }

// rulesOut reports whether another gain differs by more than chance and a share of itself.
func (l transferLine) rulesOut(gain, share float64) bool {
	return math.Abs(l.gain-gain) > 3*l.gainError+share*math.Abs(gain)
}

// free marks a number of a line that is to be fitted.
var free = math.NaN()

// fitLine fits whichever of the gain and the offset are free, by reweighted least squares.
func fitLine(curve []transferPoint, gain, offset float64) (l transferLine) {
	const rounds = 6
	weights := make([]float64, len(curve))
	for round := range rounds {
		var total, level, variance float64
		for k, p := range curve {
			expected := p.variance
			if round > 0 {
				expected = max(l.at(p), p.variance/2)
			}
			weights[k] = math.Pow(expected*p.relativeError, -2)
			total, level, variance = total+weights[k], level+weights[k]*p.level, variance+weights[k]*(p.variance-p.readVariance)
		}
		// The line turns about the points' centre, or about a known offset.
		if level, variance = level/total, variance/total; !math.IsNaN(offset) {
			level, variance = offset, 0
		}
		var squares, products, chiSquared float64
		for k, p := range curve {
			squares += weights[k] * (p.level - level) * (p.level - level)
			products += weights[k] * (p.level - level) * (p.variance - p.readVariance - variance)
		}
		if l.gain = gain; math.IsNaN(gain) {
			l.gain = products / squares
		}
		l.offset = level - variance/l.gain
		for k, p := range curve {
			chiSquared += weights[k] * math.Pow(p.variance-l.at(p), 2)
		}
		l.gainError = math.Sqrt(max(1, chiSquared/float64(max(1, len(curve)-2))) / squares)
	}
	return l
}

// straighten leaves out the few points that lie far off the line through the rest, as
// those of fine texture do. It fails if that is over a quarter of them.
func straighten(curve []transferPoint) (_ []transferPoint, ok bool) {
	const slack = 0.1 // of the variance, as no camera is quite linear
	for fewest := len(curve) - len(curve)/4; len(curve) > 2; {
		l, worst, farthest := fitLine(curve, free, free), -1, 3.5
		for k, p := range curve {
			if off := (math.Abs(p.variance/max(l.at(p), p.variance/10)-1) - slack) / p.relativeError; off > farthest {
				worst, farthest = k, off
			}
		}
		if worst < 0 {
			break
		}
		if len(curve) == fewest {
			return nil, false
		}
		curve = slices.Delete(curve, worst, worst+1)
	}
	return curve, true
}
