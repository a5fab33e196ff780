package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imageio"
	"example.com/carom/restore"
)

// A rim is given as auto, whole, N or PLANES,N. It is zero unless given.
type rim struct {
	restore.Rim
	auto bool
}

func (r *rim) UnmarshalText(text []byte) error {
	switch n := numbersIn(string(text)); {
	case string(text) == "auto":
		*r = rim{auto: true}
	case string(text) == "whole":
		*r = rim{Rim: restore.WholeRim()}
	case len(n) == 0 || len(n) > 2 || slices.ContainsFunc(n, func(x float64) bool { return x < 1 || x != math.Floor(x) || x > blur.MaxSide }):
		return fmt.Errorf("must be auto, whole, N or PLANES,N, in whole numbers from 1 to %d, not %q", blur.MaxSide, text)
	default:
		*r = rim{Rim: restore.Rim{Planes: int(n[0]), Pixels: int(n[len(n)-1])}}
	}
	return nil
}

// chooseRim settles it before the picture is read, since the memory depends on it, and pieces share that of the whole.
// Given weights keep their whole rim, unless the PSF was made as deep as the stack.
func (s *source) chooseRim(whole imageio.Shape) {
	optics, err := parseMicroscope(s.PSF)
	deep := err == nil && !optics.Confocal && s.Volume && s.PSFSize.planes == 0
	given := slices.ContainsFunc(s.weights(new(job.Spec)), levelFlag.given)
	limits := s.Rim.Rim
	if s.Rim.auto || s.Rim == (rim{}) && (deep || !given) {
		limits = restore.SuitableRim(s.spec.Upsampled(whole), s.psfShape())
	}
	s.spec.Rim = cmp.Or(limits, restore.WholeRim())
}
