package sensor

import (
	"context"
	"errors"
	"math"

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

// FindCamera fills in the unknowns by photon transfer: the noise's variance is gain·(level − offset) + read noise².
// It is measured as by Noise, in each band of brightness. The line shows only offset − read noise²/gain, so the
// read noise is found only beside a known offset. A read noise that is known comes with the shots.
func FindCamera(ctx context.Context, scheduler *parallel.Scheduler, colours []Shot, c Camera, unknown Unknowns) (Camera, error) {
	// Patches with gaps cost far more, and a picture may have them all over.
	const mostReadings, mostGapped = 1 << 16, 1500
	colours, err := withoutOutliers(ctx, scheduler, colours)
	if err != nil {
		return c, err
	}
	t, err := measureTransfer(ctx, colours, mostReadings, mostGapped)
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
func LooksLikePhotons(ctx context.Context, scheduler *parallel.Scheduler, colours []Shot) (bool, error) {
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

func withoutOutliers(ctx context.Context, scheduler *parallel.Scheduler, colours []Shot) (clean []Shot, _ error) {
	for _, e := range colours {
		if e.Screened {
			clean = append(clean, e)
			continue
		}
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
