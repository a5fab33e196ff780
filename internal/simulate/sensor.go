package simulate

import (
	"fmt"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

// A Field gives a value by channel, row and column.
type Field func(c, i, j int) float64

// A Sensor records Exposure × (light + Background) + Offset. Gaussian noise is even in the stored values, and photons are of the light.
type Sensor struct {
	Photons, Volume bool
	Gain, Offset    float64
	// Sigma is the read noise, with photons.
	Sigma, Background, Exposure Field
	Gamma                       restore.Gamma
}

// Observe returns the stored values. It overwrites the light.
func (s Sensor) Observe(m *imageio.Image, seed uint64) (_ *imageio.Image, err error) {
	noise, rows := rand.New(rand.NewPCG(seed, 0)), picture.ShapeOf(m).Rows
	apply := func(change func(c, i, j int, x float64) float64) {
		for c, channel := range m.Channels {
			channel.Apply(func(i, j int, x float64) float64 { return change(c, i, j, x) }, channel)
		}
	}
	apply(func(c, i, j int, light float64) float64 {
		if light = s.Exposure(c, i, j) * (light + s.Background(c, i, j)); !s.Photons {
			return light + s.Offset
		}
		if light < -1e-6*s.Gain { // more than a transform's rounding
			at := restore.Place{Plane: i / rows, Row: i % rows, Col: j, Volume: s.Volume}
			err = fmt.Errorf("the light at %s is %.3g, which no photons make: raise --background", at, light)
		}
		return s.Gain*photons(light/s.Gain, noise) + s.Offset + s.Sigma(c, i, j)*noise.NormFloat64()
	})
	if m = s.Gamma.Encode(m); !s.Photons {
		apply(func(c, i, j int, stored float64) float64 { return stored + s.Sigma(c, i, j)*noise.NormFloat64() })
	}
	return m, err
}

func photons(mean float64, source rand.Source) float64 {
	if !(mean > 0) {
		return 0 * mean // a gap stays one
	}
	return distuv.Poisson{Lambda: mean, Src: source}.Rand()
}
