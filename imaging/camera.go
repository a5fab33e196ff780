package imaging

import (
	"cmp"
	"context"
	"errors"

	"example.com/carom/internal/estimate/sensor"
)

// A Camera turns photons into a file's numbers. Its fields are as in a Problem with Poisson noise.
type Camera struct{ Gain, Offset, ReadNoise float64 }

// Unknowns say what of a Camera is to be estimated. The gain or the offset must be among them.
type Unknowns struct{ Gain, Offset, ReadNoise bool }

// EstimateCamera finds the unknown numbers of the camera that took a picture, and returns the others as they are. It takes one
// problem for each colour, with Poisson noise, and they share the camera. The method is photon transfer: the
// variance of the noise, in the components that the blur removes, is gain·(level − offset) + read noise².
//
// That line shows only offset − read noise²/gain, which is also all that the likelihood depends on. So if both are unknown,
// the read noise is taken as zero, and the offset comes out lower, and the results higher, by read noise²/gain.
//
// It is an error if the picture does not show the gain to about 8%, or disagrees with what is known. Outliers,
// clipped areas and fine texture have no say. It takes no seed, and of the effort, only Workers counts.
func EstimateCamera(ctx context.Context, colours []Problem, unknown Unknowns, effort Effort) (Camera, error) {
	if len(colours) == 0 || !unknown.Gain && !unknown.Offset {
		return Camera{}, errors.New("a camera's estimate needs at least one colour, and an unknown gain or offset")
	}
	var known Camera
	var exposures []sensor.Shot
	for c, p := range colours {
		p = p.without(unknown)
		own := Camera{p.gain(), p.Offset, p.ReadNoise}
		if p.Noise != Poisson || c > 0 && own != known {
			return Camera{}, errors.New("a camera's estimate needs Poisson noise, and colours that agree in what is known")
		}
		if unknown.Gain {
			p.Gain = largest / 2 // the limit on counts must wait for the estimate
		}
		_, err := p.check()
		if err := cmp.Or(err, effort.check()); err != nil {
			return Camera{}, err
		}
		exposure, err := p.evened().shot()
		if err != nil {
			return Camera{}, err
		}
		known, exposures = own, append(exposures, exposure)
	}
	found, err := sensor.FindCamera(ctx, effort.env().Scheduler, exposures, sensor.Camera(known), sensor.Unknowns(unknown))
	if err != nil {
		return Camera{}, err
	}
	return Camera(found), nil
}

// without returns what a problem says of the sensor and the blur, less the unknowns.
func (p Problem) without(unknown Unknowns) Problem {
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
	e.ReadNoise, e.Background = p.readNoise().at, p.background().at
	return e, err
}
