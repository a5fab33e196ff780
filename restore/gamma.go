package restore

import (
	"context"
	"errors"
	"math"

	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/problem"
)

// A Gamma is how a picture's stored values encode the light. The zero value is no encoding.
type Gamma struct {
	// SRGB is the curve of IEC 61966-2-1. Otherwise the light is the stored value to a Power. A Power of 1 says that the values are linear.
	SRGB  bool    `json:"srgb,omitzero"`
	Power float64 `json:"power,omitzero"`
	// White is where both scales end. The default is 255 or 65,535 by the picture's Depth, or 1 for fractions.
	White float64 `json:"white"`
}

// For returns the curve with its White for a picture, or the zero value if it is a straight line.
func (g Gamma) For(m *imageio.Image) (Gamma, error) {
	const mostOvershoot = 1.5 // of white, in a picture of fractions
	switch {
	case !g.SRGB && (g.Power == 0 || g.Power == 1):
		return Gamma{}, nil
	case !g.SRGB && !(g.Power > 1 && g.Power <= 4) || !(g.White >= 0) || math.IsInf(g.White, 1):
		return g, errors.New("a gamma needs a power from 1 to 4, and a positive white")
	case g.White > 0:
	case m.Depth > 0:
		g.White = picture.OwnScale(m)[1]
	case picture.Span(m, 0)[1] <= mostOvershoot:
		g.White = 1
	default:
		return g, errors.New("the picture is not of 8 or 16 bits, nor of fractions, so give its white too")
	}
	return g, nil
}

// Decode returns the light of a stored picture. The curve must have its White.
func (g Gamma) Decode(m *imageio.Image) *imageio.Image { return g.through(m, g.light) }

// Encode is the reverse of Decode. With a result's Gamma, it makes the Mean fit to be looked at.
func (g Gamma) Encode(m *imageio.Image) *imageio.Image { return g.through(m, g.stored) }

func (g Gamma) through(m *imageio.Image, curve func(float64) float64) *imageio.Image {
	if !g.SRGB && g.Power <= 1 {
		return m
	}
	curve = tabulated(curve)
	return picture.Mapped(m, func(_, _, _ int, x float64) float64 { return curve(x) })
}

// tabulated remembers a curve at the whole numbers of up to 16 bits, as a power is slow.
func tabulated(curve func(float64) float64) func(float64) float64 {
	table := make([]float64, 1<<16)
	return func(x float64) float64 {
		if !(x >= 0 && x < float64(len(table))) || x != math.Trunc(x) {
			return curve(x)
		}
		if table[int(x)] == 0 {
			table[int(x)] = curve(x)
		}
		return table[int(x)]
	}
}

// The sRGB curve is a line up to a knee, and then a shifted power.
const srgbKnee, srgbSlope, srgbShift, srgbPower = 0.04045, 12.92, 0.055, 2.4

// light decodes a stored value. Noise may take one below zero, where the curve is mirrored.
func (g Gamma) light(stored float64) float64 {
	x := math.Abs(stored) / g.White
	switch {
	case !g.SRGB:
		x = math.Pow(x, g.Power)
	case x <= srgbKnee:
		x /= srgbSlope
	default:
		x = math.Pow((x+srgbShift)/(1+srgbShift), srgbPower)
	}
	return math.Copysign(x*g.White, stored)
}

// stored is the reverse of light.
func (g Gamma) stored(light float64) float64 {
	x := math.Abs(light) / g.White
	switch {
	case !g.SRGB:
		x = math.Pow(x, 1/g.Power)
	case x <= srgbKnee/srgbSlope:
		x *= srgbSlope
	default:
		x = (1+srgbShift)*math.Pow(x, 1/srgbPower) - srgbShift
	}
	return math.Copysign(x*g.White, light)
}

// slope returns how much light a unit stands for, at a stored value. A power is flat at
// black, where it would make a noisy value exact, so the slope is never below sRGB's there.
func (g Gamma) slope(stored float64) float64 {
	step := g.White / 1024
	return max(1/srgbSlope, (g.light(stored+step)-g.light(stored-step))/(2*step))
}

// linearise turns the observations from stored values into light, if they are encoded.
//
// Gaussian noise is taken to be even in the stored values, as rounding and a camera's own noise roughly are. So it
// grows with the light, and σ becomes a map. A pending σ is estimated here, unless it will be adopted from another fit.
func (f *Fit) linearise(ctx context.Context, adopting bool, effort imaging.Effort) error {
	stored, pending := f.Observed, f.sigmaPending()
	if f.Observed = f.Gamma.Decode(stored); f.Observed == stored || f.Noise == Poisson || pending && adopting {
		return nil
	}
	if f.StoredSigma, f.Sigma = f.Sigma, 0; pending {
		// The noise is even only in the stored values, and the PSF fits only in the light.
		plain := Fit{Observed: f.Observed, PSF: f.PSF, Model: Model{Boundary: f.Boundary, Rim: f.Rim, Upsample: f.Upsample, Aspect: f.Aspect, ExactPSF: f.ExactPSF}}
		problems, err := plain.problems()
		if err != nil {
			return err
		}
		even, err := problem.EstimateNoise(ctx, problems, problem.Effort(effort))
		if err != nil {
			return err
		}
		plain.Observed, plain.ExactPSF = stored, true
		if problems, err = plain.problems(); err != nil {
			return err
		}
		shown, err := problem.EstimateNoise(ctx, problems, problem.Effort(effort))
		if err != nil {
			return err
		}
		f.StoredSigma, f.SigmaEstimated = rounded(shown.Noise), true
		f.Allowance = math.Sqrt(max(0, even.Sigma*even.Sigma-even.Noise*even.Noise))
		if f.PSFError = even.PSFError; f.PSFError > 0 {
			f.warn(Warning{Kind: PSFErrorAllowedFor, Share: f.PSFError, Found: f.StoredSigma, Assumed: f.StoredSigma * even.Sigma / even.Noise})
		}
	}
	given, slope := f.Maps.Sigma, tabulated(f.Gamma.slope)
	f.Maps.Sigma = picture.Mapped(&imageio.Image{Channels: stored.Channels, Planes: stored.Planes}, func(c, i, j int, x float64) float64 {
		if math.IsNaN(x) { // any will do
			x = f.Gamma.White / 2
		}
		sigma := forward.ValueAt(f.StoredSigma, picture.Channel(given, c), i, j)
		return math.Copysign(math.Hypot(sigma*slope(x), f.Allowance), sigma) // a bad σ stays one
	})
	return nil
}

// reviewWall lets a photograph's light be negative if its shadows need that, or if those of an earlier fit did. Given weights keep their wall.
func (f *Fit) reviewWall(ctx context.Context, earlier *Fit, effort imaging.Effort) error {
	if earlier != nil {
		f.BelowBlack = earlier.BelowBlack
	} else if f.priorPending() {
		problems, err := f.problems()
		if err != nil {
			return err
		}
		if f.BelowBlack, err = problems[len(problems)/2].BelowBlack(ctx, problem.Effort(effort)); err != nil {
			return err
		}
	}
	if f.BelowBlack {
		f.Positive = false
		f.warn(Warning{Kind: DeepShadows})
	}
	return nil
}
