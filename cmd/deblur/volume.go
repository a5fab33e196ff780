package main

import (
	"cmp"

	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
)

// checkPlanes refuses a flat picture for a volume.
func (f *blurFlags) checkPlanes(s imageio.Shape) error {
	if f.Volume && s.Planes <= 1 {
		return usagef("it has one plane: leave out --volume")
	}
	return nil
}

// setVolume gives a job the planes of its picture and their spacing.
func (f *problemFlags) setVolume(spec *job.Spec, planes int, v imageio.Voxel) error {
	const mostAspect = 100
	if !f.Volume {
		if f.Aspect != 0 {
			return usagef("--aspect needs --volume")
		}
		return nil
	}
	spec.Planes, spec.Aspect = planes, cmp.Or(float64(f.Aspect), picture.Aspect(v, spec.Bin()))
	if spec.Aspect < 1.0/mostAspect || spec.Aspect > mostAspect {
		return usagef("the planes are %g pixels apart, and must be from %g to %d: give another --aspect", spec.Aspect, 1.0/mostAspect, mostAspect)
	}
	return nil
}
