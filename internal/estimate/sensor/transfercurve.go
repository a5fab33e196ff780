package sensor

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// levelPixels is how many independent pixels a patch's level is worth.
const levelPixels = 40

// A transferPoint is the noise's variance at one level of brightness.
type transferPoint struct {
	level, variance, readVariance float64
	// relativeError is the variance's relative standard error.
	relativeError float64
	// darkest is the most that the offset can be, if no patch's mean is to lie below it and the background.
	darkest float64
}

// transferCurve pools readings in bands of brightness that widen by √2. The first holds the whole of
// an even sky, whose levels differ only by their noise, and would flatten a line that was fitted to them.
func transferCurve(readings []reading) (curve []transferPoint) {
	if len(readings) == 0 {
		return nil
	}
	slices.SortStableFunc(readings, func(a, b reading) int { return cmp.Compare(a.level, b.level) })
	dark := readings[len(readings)/50].level
	width := 6 * math.Sqrt(medianQuiet(readings[:len(readings)/10+1])/levelPixels)
	if width == 0 {
		return nil
	}
	bands := map[int][]reading{}
	for _, r := range readings {
		band := int(1 + 2*math.Log2(max(0.75, (r.level-dark)/width)))
		bands[band] = append(bands[band], r)
	}
	for _, band := range slices.Sorted(maps.Keys(bands)) {
		if p, ok := pool(bands[band]); ok {
			curve = append(curve, p)
		}
	}
	return curve
}

func medianQuiet(readings []reading) float64 {
	return sampleBy(readings, func(r reading) float64 { return r.quiet }).quantile(0.5)
}

// pool averages the readings that are flat beside their own noise. It fails if too few are.
func pool(band []reading) (p transferPoint, ok bool) {
	const (
		rounds, fewest = 8, 4
		// These are in units of the variance: the texture that may leak, what chance gives the loud components, and the quiet.
		mostLeak, loudByChance, quietByChance = 0.15, 2, 5
		// systematic allows for what is not chance.
		systematic = 0.02
	)
	p.variance = medianQuiet(band)
	for range rounds {
		variance, sum, n, freedom := p.variance, transferPoint{darkest: math.Inf(1)}, 0.0, 0.0
		for _, r := range band {
			if r.quiet > quietByChance*variance || r.loud > max(loudByChance, 1+mostLeak/r.leak)*variance {
				continue
			}
			leak := min(r.leak, 0.5)
			sum.level += r.level
			sum.variance += (r.quiet - leak*r.loud) / (1 - leak)
			sum.readVariance += r.readVariance
			sum.darkest = min(sum.darkest, r.level-r.background+3.5*math.Sqrt(variance/levelPixels))
			n, freedom = n+1, freedom+r.freedom*(1-leak)*(1-leak)
		}
		if n < fewest || sum.variance <= 0 {
			return p, false
		}
		p = transferPoint{sum.level / n, sum.variance / n, sum.readVariance / n, math.Hypot(math.Sqrt(2/freedom), systematic), sum.darkest}
	}
	return p, true
}
