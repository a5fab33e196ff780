package calibrate

import (
	"context"
	"errors"
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/parallel"
)

// These say why a picture does not tell its camera.
var (
	ErrNoRange    = errors.New("the picture has too few smooth parts of different brightness to show how its noise grows")
	ErrEvenNoise  = errors.New("the picture's noise does not grow with its brightness, as that of photons does")
	ErrNotLinear  = errors.New("the variance of the picture's noise is not linear in its brightness, as that of photons is")
	ErrGain       = errors.New("the picture's noise does not agree with the gain")
	ErrOffset     = errors.New("the picture's noise does not agree with the offset and the read noise")
	ErrDarkerThan = errors.New("the picture's darkest parts have less noise than the read noise and the background would make")
)

// A Camera turns photons into a picture's numbers.
type Camera struct{ Gain, Offset, ReadNoise float64 }

// Unknowns say what of a Camera is to be found.
type Unknowns struct{ Gain, Offset, ReadNoise bool }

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

// FindCamera fills in the unknowns by photon transfer: the noise's variance is gain·(level − offset) + read noise².
// It is measured as by Noise, in each band of brightness. The line shows only offset − read noise²/gain, so the
// read noise is found only beside a known offset. A read noise that is known comes with the exposures.
func FindCamera(ctx context.Context, scheduler *parallel.Scheduler, colours []Exposure, c Camera, unknown Unknowns) (Camera, error) {
	const mostReadings = 1 << 16
	colours, err := withoutOutliers(ctx, scheduler, colours)
	if err != nil {
		return c, err
	}
	t, err := measureTransfer(ctx, colours, mostReadings, mostGappedReadings)
	if err != nil {
		return c, err
	}
	shown := t.line()
	switch {
	case !unknown.Gain:
		if shown.rulesOut(c.Gain, 0.15) {
			return c, ErrGain
		}
		if t.step == 0 {
			shown = fitLine(t.curve, c.Gain, free)
		}
		c.Offset, err = t.lowerToDarkest(shown)
	case !unknown.Offset && !unknown.ReadNoise: // one level of brightness is then enough
		through := fitLine(t.curve, free, c.Offset)
		if shown.rulesOut(through.gain, 0.05) || through.gain <= 0 {
			return c, ErrOffset
		}
		if c.Gain = t.whole(through); !through.precise() {
			return c, ErrNoRange
		}
	case !shown.precise():
		return c, t.whyNot(shown)
	case unknown.Offset:
		c.Gain = t.whole(shown)
		c.Offset, err = t.lowerToDarkest(shown)
	default:
		return t.withReadNoise(shown, c.Offset)
	}
	return c, err
}

// LooksLikePhotons reports whether the noise's variance grows severalfold with the brightness, and along a line.
func LooksLikePhotons(ctx context.Context, scheduler *parallel.Scheduler, colours []Exposure) (bool, error) {
	const mostReadings, mostGapped, severalfold = 2000, 0, 4
	grows := func(most int) bool {
		t, err := measureTransfer(ctx, colours, most/len(colours), mostGapped)
		if err != nil {
			return false
		}
		l, low, high := t.line(), math.Inf(1), 0.0
		for _, p := range t.curve {
			low, high = min(low, p.variance*(1+2*p.relativeError)), max(high, min(l.at(p), p.variance))
		}
		return l.gainError < 0.2*l.gain && high > severalfold*low
	}
	// Most pictures are let off after a glance.
	if !grows(mostReadings) {
		return false, ctx.Err()
	}
	colours, err := withoutOutliers(ctx, scheduler, colours)
	if err != nil {
		return false, err
	}
	return grows(8 * mostReadings), ctx.Err()
}

func withoutOutliers(ctx context.Context, scheduler *parallel.Scheduler, colours []Exposure) (clean []Exposure, _ error) {
	for _, e := range colours {
		outliers, err := Outliers(ctx, scheduler, e.Observed, max(1, e.Planes), e.PSF)
		if err != nil {
			return nil, err
		}
		if len(outliers) > 0 {
			e.Observed = mat.DenseCopyOf(e.Observed)
			y := pictureOf(e.Observed)
			y.hide(outliers)
		}
		clean = append(clean, e)
	}
	return clean, nil
}

func measureTransfer(ctx context.Context, colours []Exposure, most, mostGapped int) (t transfer, _ error) {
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
	var ratios sample
	for _, r := range floored {
		ratios = append(ratios, r.quiet/max(r.level-floor, 1e-9*step))
	}
	if slices.Sort(ratios); math.Abs(ratios.quantile(0.55)/step-1) > stepTolerance { // about where their mean lies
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
