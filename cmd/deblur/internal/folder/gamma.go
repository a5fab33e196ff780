package folder

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
)

// A Gamma is how a picture's stored values encode the light. Both run from 0 to White. The zero value is no encoding.
type Gamma struct {
	// SRGB is the curve of IEC 61966-2-1. Otherwise the light is the stored value to a Power.
	SRGB  bool    `json:"srgb,omitzero"`
	Power float64 `json:"power,omitzero"`
	White float64 `json:"white"`
}

// ParseGamma reads srgb or a power, and after a comma any white.
func ParseGamma(text string) (g Gamma, err error) {
	curve, white, hasWhite := strings.Cut(text, ",")
	if g.SRGB = strings.EqualFold(curve, "srgb"); !g.SRGB {
		g.Power, err = strconv.ParseFloat(curve, 64)
	}
	if err != nil || !g.SRGB && !(g.Power >= 1 && g.Power <= 4) {
		return g, fmt.Errorf("must be srgb, or a power from 1 to 4 such as 2.2, not %q", curve)
	}
	if hasWhite {
		if g.White, err = strconv.ParseFloat(white, 64); err != nil || !(g.White > 0) || math.IsInf(g.White, 0) {
			return g, fmt.Errorf("its white must be a positive number, not %q", white)
		}
	}
	return g, nil
}

// Bends reports whether the stored values differ from the light.
func (g Gamma) Bends() bool { return g.SRGB || g.Power > 1 }

func (g Gamma) curve() string {
	if g.SRGB {
		return "srgb"
	}
	return fmt.Sprint(g.Power)
}

// The sRGB curve is a line up to a knee, and then a shifted power.
const srgbKnee, srgbSlope, srgbShift, srgbPower = 0.04045, 12.92, 0.055, 2.4

// Light decodes a stored value. Noise may take one below zero, where the curve is mirrored.
func (g Gamma) Light(stored float64) float64 {
	x := math.Abs(stored) / g.White
	switch {
	case !g.Bends():
		return stored
	case !g.SRGB:
		x = math.Pow(x, g.Power)
	case x <= srgbKnee:
		x /= srgbSlope
	default:
		x = math.Pow((x+srgbShift)/(1+srgbShift), srgbPower)
	}
	return math.Copysign(x*g.White, stored)
}

// Stored is the reverse of Light.
func (g Gamma) Stored(light float64) float64 {
	x := math.Abs(light) / g.White
	switch {
	case !g.Bends():
		return light
	case !g.SRGB:
		x = math.Pow(x, 1/g.Power)
	case x <= srgbKnee/srgbSlope:
		x *= srgbSlope
	default:
		x = (1+srgbShift)*math.Pow(x, 1/srgbPower) - srgbShift
	}
	return math.Copysign(x*g.White, light)
}

// Slope returns how much light a unit stands for, at a stored value. A power is flat at
// black, where it would make a noisy value exact, so the slope is never below sRGB's there.
func (g Gamma) Slope(stored float64) float64 {
	step := g.White / 1024
	return max(1/srgbSlope, (g.Light(stored+step)-g.Light(stored-step))/(2*step))
}

// Decode returns the light of a stored image.
func (g Gamma) Decode(m *imageio.Image) *imageio.Image { return g.through(m, g.Light) }

// Encode is the reverse of Decode.
func (g Gamma) Encode(m *imageio.Image) *imageio.Image { return g.through(m, g.Stored) }

func (g Gamma) through(m *imageio.Image, curve func(float64) float64) *imageio.Image {
	if !g.Bends() {
		return m
	}
	bent := *m
	bent.Channels = nil
	for _, channel := range m.Channels {
		values := new(mat.Dense)
		values.Apply(func(_, _ int, x float64) float64 { return curve(x) }, channel)
		bent.Channels = append(bent.Channels, values)
	}
	return &bent
}
