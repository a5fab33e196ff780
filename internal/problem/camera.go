package problem

import (
	"cmp"
	"context"
	"errors"

	"example.com/carom/internal/estimate/sensor"
)

// EstimateCamera is imaging.EstimateCamera.
func EstimateCamera(ctx context.Context, colours []Problem, unknown sensor.Unknowns, effort Effort) (sensor.Camera, error) {
	if len(colours) == 0 || !unknown.Gain && !unknown.Offset {
		return sensor.Camera{}, errors.New("a camera's estimate needs at least one colour, and an unknown gain or offset")
	}
	var known sensor.Camera
	var exposures []sensor.Shot
	for c, p := range colours {
		p = p.without(unknown)
		own := sensor.Camera{Gain: p.gain(), Offset: p.Offset, ReadNoise: p.ReadNoise}
		if p.Noise != poisson || c > 0 && own != known {
			return sensor.Camera{}, errors.New("a camera's estimate needs Poisson noise, and colours that agree in what is known")
		}
		if unknown.Gain {
			p.Gain = largest / 2 // the limit on counts must wait for the estimate
		}
		_, err := p.check()
		if err := cmp.Or(err, effort.Check()); err != nil {
			return sensor.Camera{}, err
		}
		exposure, err := p.evened().shot()
		if err != nil {
			return sensor.Camera{}, err
		}
		known, exposures = own, append(exposures, exposure)
	}
	found, err := sensor.FindCamera(ctx, effort.Env().Scheduler, exposures, known, unknown)
	if err != nil {
		return sensor.Camera{}, err
	}
	return found, nil
}

// without returns what a problem says of the sensor and the blur, less the unknowns.
func (p Problem) without(unknown sensor.Unknowns) Problem {
	p.Alpha, p.Beta, p.L1 = 0, 0, 0
	p.Maps = Maps{Sigma: p.Maps.Sigma, ReadNoise: p.Maps.ReadNoise, Background: p.Maps.Background, Exposure: p.Maps.Exposure}
	if unknown.Gain {
		p.Gain = 0
	}
	if unknown.Offset {
		p.Offset = 0
	}
	if unknown.ReadNoise {
		p.ReadNoise, p.Maps.ReadNoise = 0, nil
	}
	return p
}

func (p *Problem) shot() (sensor.Shot, error) {
	e, err := sensor.NewShot(p.Observed, p.Planes, p.PSF, p.bin())
	e.ReadNoise, e.Background, e.Screened = p.readNoise().at, p.background().at, p.Screened
	return e, err
}
