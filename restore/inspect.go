package restore

import (
	"cmp"
	"context"
	"math"
	"regexp"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imaging"
	"example.com/carom/internal/estimate/sensor"
	"example.com/carom/internal/fitsheader"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/problem"
)

// inspectValues looks for what a sensor or a pipeline has done to the stored values.
func (f *Fit) inspectValues(asked Gamma) {
	m := f.Observed
	if asked == (Gamma{}) && m.Metadata.Encoded {
		f.warn(Warning{Kind: Encoded})
	}
	fill, filled := sensor.Border(m.Channels, max(1, m.Planes))
	if filled {
		f.warn(Warning{Kind: FilledBorder, Found: fill})
	}
	cards, top, bottom := fitsheader.Header(m.Metadata.Cards), sensor.Clip{}, sensor.Clip{}
	for _, y := range m.Channels {
		if c := sensor.Ceiling(y, cards.Number("SATURATE", cards.Number("SATLEVEL", 0))); c.Pixels > top.Pixels && !(filled && c.Level == fill) {
			top = c
		}
		bottom = cmp.Or(bottom, sensor.Floor(y))
	}
	if top.Pixels > 0 {
		f.warn(Warning{Kind: Saturated, Count: top.Pixels, Found: top.Level})
	}
	if bottom.Pixels > 0 && f.Noise == Gaussian && !m.Metadata.Encoded {
		f.warn(Warning{Kind: NoiseCutOff, Count: bottom.Pixels, Found: bottom.Level})
	}
	declared := bayerPattern.MatchString(cards.Text("BAYERPAT")) || bayerPattern.MatchString(cards.Text("COLORTYP"))
	if len(m.Channels) == 1 && (declared || sensor.Mosaic(f.flatFielded())) {
		f.warn(Warning{Kind: Mosaic})
	}
}

var bayerPattern = regexp.MustCompile(`(?i)^([RGBCYM]{4,36}|X-?TRANS)$`)

// flatFielded returns a grey picture without the pattern that its exposure explains.
func (f *Fit) flatFielded() *mat.Dense {
	if f.Maps.Exposure == nil {
		return f.Observed.Channels[0]
	}
	return picture.Mapped(f.Observed, func(_, i, j int, y float64) float64 { return (y - f.Offset) / f.Maps.Exposure.Channels[0].At(i, j) }).Channels[0]
}

// inspectNoise holds the picture's noise against the model's. stored is the fit as it was before any gamma was decoded.
func (f *Fit) inspectNoise(ctx context.Context, stored *Fit, effort imaging.Effort) error {
	const (
		allowed = 0.8 // of the noise: a model with less leaves 90% intervals holding under 80%
		farOff  = 2.5 // more than the estimate of the noise is ever off, unless neighbours share it
	)
	photons, err := f.looksLikePhotons(ctx, effort)
	if photons {
		f.warn(Warning{Kind: PhotonNoise})
	}
	if err != nil {
		return err
	}
	shots, err := stored.shots()
	if err != nil {
		return err
	}
	shot, assumed := shots[len(shots)/2], stored.quietNoise()
	if f.Noise == Poisson {
		assumed = f.quietNoise()
	}
	switch c := sensor.FindCorrelation(shot.Observed, shot.PSF); {
	case c.Sum > 0 && stored.sigmaPending() && !f.Observed.Metadata.Encoded: // in a photograph that goes without saying
		f.warn(Warning{Kind: CorrelationAllowedFor, Found: c.Sum, Assumed: c.Pixel})
	case c.Sum > 0 && !stored.sigmaPending() && assumed < allowed*c.Sum && assumed > c.Pixel/farOff:
		f.warn(Warning{Kind: CorrelatedNoise, Found: c.Sum, Assumed: assumed})
	case stored.Maps.Sigma != nil:
		noise, err := sensor.Noise(ctx, shot.Observed, shot.PSF)
		if noise = cmp.Or(c.Pixel, noise); noise > 0 && (assumed > farOff*max(noise, c.Sum) || farOff*picture.Typical(0, stored.Maps.Sigma) < noise) {
			f.warn(Warning{Kind: WrongErrors, Found: noise, Assumed: assumed})
		}
		return err
	}
	return nil
}

// quietNoise returns the model's standard deviation in the darker parts of the picture, where the noise can be measured.
func (f *Fit) quietNoise() float64 {
	const darker = 0.2
	switch {
	case f.Noise == Poisson:
		return math.Hypot(math.Sqrt(f.Gain*max(0, picture.Span(f.Observed, darker)[0]-f.Offset)), picture.Typical(f.ReadNoise, f.Maps.ReadNoise))
	case f.Maps.Sigma == nil:
		return f.Sigma
	}
	return picture.Span(picture.Mapped(f.Observed, func(c, i, j int, y float64) float64 { return 0*y + picture.Channel(f.Maps.Sigma, c).At(i, j) }), darker)[0]
}

// looksLikePhotons is false unless the model has one Sigma.
func (f *Fit) looksLikePhotons(ctx context.Context, effort imaging.Effort) (bool, error) {
	if f.Maps.Sigma != nil || f.Noise == Poisson {
		return false, nil
	}
	shots, err := f.shots()
	if err != nil {
		return false, err
	}
	return sensor.LooksLikePhotons(ctx, problem.Effort(effort).Env().Scheduler, shots)
}

func (f *Fit) shots() (shots []sensor.Shot, _ error) {
	problems, err := f.problems()
	for _, p := range problems {
		shot, err := sensor.NewShot(p.Observed, p.Planes, p.PSF, f.bin())
		if err != nil {
			return nil, err
		}
		shot.Screened = f.Screened
		shots = append(shots, shot)
	}
	return shots, err
}
