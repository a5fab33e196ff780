package imaging

import (
	"context"
	"image"

	"example.com/carom/internal/estimate/sensor"
	"example.com/carom/internal/problem"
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
	camera, err := problem.EstimateCamera(ctx, problem.Colours(colours), sensor.Unknowns(unknown), problem.Effort(effort))
	return Camera(camera), err
}

// Outliers returns the observations that no picture could give through a problem's PSF, such as
// hot pixels, cosmic rays and dead columns. X is the column and Y the row of Observed. Make them NaN
// before New, or the posterior will ring round them. Stars and edges are not outliers, and without a
// blur nothing is. With Poisson noise, nor are a few photons that chance has brought together.
// The answer depends on no weight, and of the effort, only Workers counts.
func Outliers(ctx context.Context, p Problem, effort Effort) ([]image.Point, error) {
	return problem.Of(p).Outliers(ctx, problem.Effort(effort))
}
