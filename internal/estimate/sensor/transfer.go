package sensor

import (
	"context"
	"image"
	"math"
	"slices"
)

// stepTolerance is the share by which the gain may differ from a step that is one photon, as it does after rounding.
const stepTolerance = 0.2

// A transfer is the photon transfer curve of all the colours.
type transfer struct {
	curve []transferPoint
	// step is zero, unless the dark parts are plainly whole photons of that size, counted from floor.
	step, floor float64
	// exact means that every value is a whole number of steps, which it is not if a gain of 3.7 was rounded.
	exact bool
}

func measureTransfer(ctx context.Context, colours []Shot, most, mostGapped int) (t transfer, _ error) {
	for _, e := range colours {
		readings, err := e.readings(ctx, most, mostGapped)
		if err != nil {
			return t, err
		}
		if floor, step := wholePhotons(pictureOf(e.Observed), readings); step > 0 {
			t.floor, t.step, t.exact = floor, step, onLattice(pictureOf(e.Observed), floor, step)
		} else { // the noise was clipped there
			readings = slices.DeleteFunc(readings, func(r reading) bool { return r.floored })
		}
		t.curve = append(t.curve, transferCurve(readings)...)
	}
	var straight bool
	switch t.curve, straight = straighten(t.curve); {
	case !straight:
		return t, ErrNotLinear
	case len(t.curve) == 0:
		return t, ErrNoRange
	case t.step > 0 && math.Abs(t.line().gain/t.step-1) > stepTolerance: // they were rounded noise that is clipped
		t.step = 0
	}
	return t, nil
}

// wholePhotons returns a picture's least value and the step to the next, if the patches
// that reach down to it vary as counts of that step do. Otherwise the step is zero.
func wholePhotons(y picture, readings []reading) (floor, step float64) {
	const fewest = 20
	floored := slices.DeleteFunc(slices.Clone(readings), func(r reading) bool { return !r.floored || r.readVariance > 0 })
	if len(floored) < fewest {
		return 0, 0
	}
	floor, _ = y.extremes()
	step = math.Inf(1)
	for p := range lattice(y.frame, 1) {
		if above := y.at(p) - floor; above > 0 {
			step = min(step, above)
		}
	}
	ratios := sampleBy(floored, func(r reading) float64 { return r.quiet / max(r.level-floor, 1e-9*step) })
	if math.Abs(ratios.quantile(0.55)/step-1) > stepTolerance { // about where their mean lies
		return 0, 0
	}
	return floor, step
}

func onLattice(y picture, floor, step float64) bool {
	misses := sampleOf(y.frame, func(p image.Point) float64 { return math.Abs(math.Remainder(y.at(p)-floor, step)) })
	return misses.quantile(1) < step/100
}

// line returns what the picture shows by itself.
func (t transfer) line() transferLine {
	if t.step > 0 {
		return fitLine(t.curve, free, t.floor)
	}
	if len(t.curve) < 2 {
		return transferLine{gainError: math.Inf(1)}
	}
	return fitLine(t.curve, free, free)
}

// whole returns a line's gain, or the step between counts if that is the same but for chance.
func (t transfer) whole(l transferLine) float64 {
	if t.step > 0 && t.exact && !l.rulesOut(t.step, 0.02) {
		return t.step
	}
	return l.gain
}

// whyNot tells a line that is known to be level from one that is not known.
func (t transfer) whyNot(l transferLine) error {
	low, high, variance := math.Inf(1), math.Inf(-1), 0.0
	for _, p := range t.curve {
		low, high, variance = min(low, p.level), max(high, p.level), variance+p.variance/float64(len(t.curve))
	}
	if span := high - low; span*span > 25*variance && (l.gain+2*l.gainError)*span < variance/2 {
		return ErrEvenNoise
	}
	return ErrNoRange
}

// lowerToDarkest returns a line's offset, or less if the mean of some patch would lie below that.
func (t transfer) lowerToDarkest(l transferLine) (float64, error) {
	offset, variance := l.offset, math.Inf(1)
	if t.step > 0 {
		return offset, nil
	}
	for _, p := range t.curve {
		offset, variance = min(offset, p.darkest), min(variance, p.variance)
	}
	if l.gain*(l.offset-offset) > variance/2 {
		return 0, ErrDarkerThan
	}
	return offset, nil
}

// withReadNoise explains by a read noise the variance that a line has left at a known offset, if that is more than chance.
func (t transfer) withReadNoise(l transferLine, offset float64) (Camera, error) {
	through := fitLine(t.curve, free, offset)
	switch {
	case l.offset < offset && math.Abs(through.gain-l.gain) > l.gainError:
		return Camera{t.whole(l), offset, math.Sqrt(l.gain * (offset - l.offset))}, nil
	case l.rulesOut(through.gain, 0.05):
		return Camera{}, ErrOffset
	}
	return Camera{Gain: t.whole(through), Offset: offset}, nil
}
