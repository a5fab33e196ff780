package main

import (
	"errors"
	"fmt"

	"example.com/carom/internal/pixel/forward"
	"example.com/carom/restore"
)

// sensorFlags say how the sensor records the blurred light.
type sensorFlags struct {
	Noise      string           `enum:"gaussian,poisson" default:"gaussian" placeholder:"LAW" help:"gaussian (the default), or poisson for counted photons."`
	Gain       orAuto[positive] `placeholder:"G" help:"With photons, the picture's units for each one: a number, or auto to estimate it. The default is 1."`
	ReadNoise  level            `placeholder:"R" help:"With photons, the read noise's standard deviation in the picture's units: a number or a map."`
	Background level            `placeholder:"X" help:"Light that is added after the blur: a number or a map."`
	Exposure   mapFile          `placeholder:"MAP" help:"A flat field or an exposure map, which multiplies the blurred light and the background. Zero marks a missing observation."`
	Offset     orAuto[number]   `placeholder:"X" help:"The camera's offset, which is added to every observation: a number, or with photons auto."`
	Gamma      gamma            `placeholder:"CURVE" help:"Work in linear light, for a photograph whose values are encoded: srgb, or a power such as 2.2. 1 says that they are linear."`
	Upsample   count            `placeholder:"N" help:"Each observation is the mean of N×N pixels. The PSF and the sharp picture are on that finer grid."`
}

func (f *sensorFlags) photons() bool { return f.Noise == string(restore.Poisson) }

// Validate is called by the parser.
func (f *sensorFlags) Validate() error {
	switch {
	case f.Upsample > forward.MostBin:
		return fmt.Errorf("--upsample: must be at most %d", forward.MostBin)
	case !f.photons() && (f.Gain.given || f.ReadNoise != level{}):
		return errors.New("--gain and --read-noise belong to photons: add --noise poisson")
	case !f.photons() && f.Offset.auto:
		return errors.New("--offset auto is found from the noise of photons: add --noise poisson, or give a number")
	case f.ReadNoise.auto || f.ReadNoise.number < 0:
		return errors.New("--read-noise: must be zero, a positive number or a map")
	case f.Background.auto:
		return errors.New("--background: must be a number or a map, as it cannot be estimated")
	}
	return nil
}
