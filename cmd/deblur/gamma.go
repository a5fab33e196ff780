package main

import (
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
)

// A gamma is zero unless it is given.
type gamma folder.Gamma

func (g *gamma) UnmarshalText(text []byte) error {
	parsed, err := folder.ParseGamma(string(text))
	*g = gamma(parsed)
	return err
}

// of returns the encoding of a picture, with its white.
func (g gamma) of(m *imageio.Image) (folder.Gamma, error) {
	const mostOvershoot = 1.5 // of white, in a picture of fractions
	switch {
	case !folder.Gamma(g).Bends():
		return folder.Gamma{}, nil
	case g.White > 0:
	case m.Depth > 0:
		g.White = folder.OwnScale(m)[1]
	case folder.Span(m, 0)[1] <= mostOvershoot:
		g.White = 1
	default:
		return folder.Gamma{}, usagef("--gamma: the picture is not of 8 or 16 bits, nor of fractions, so give its white too, as in --gamma srgb,255")
	}
	return folder.Gamma(g), nil
}

// doubt returns the advice for a picture that is marked as encoded, unless the flag is given.
func (g gamma) doubt(m *imageio.Image) string {
	if g != (gamma{}) || !m.Metadata.Encoded {
		return ""
	}
	return "the picture is gamma-encoded, as photographs are, and a lens blurs the light and not the stored values: " +
		"add --gamma srgb, or --gamma 1 if the values are linear or were blurred as they are"
}
