package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/internal/estimate/psf"
	"example.com/carom/internal/picture"
)

const micrometre = "µm"

// A voxel is a size in µm, given as X, Y,X or Z,Y,X. It is zero unless given.
type voxel imageio.Voxel

func (v *voxel) UnmarshalText(text []byte) error {
	n := numbersIn(string(text))
	if len(n) == 0 || len(n) > 3 || slices.Min(n) == 0 {
		return fmt.Errorf("must be one, two or three positive sizes in µm, as in 0.2,0.065,0.065, not %q", text)
	}
	*v = voxel{Width: n[len(n)-1], Height: n[max(0, len(n)-2)], Unit: micrometre}
	if len(n) == 3 {
		v.Depth = n[0]
	}
	return nil
}

// over returns the flag's sizes, and the file's where it gives none.
func (v voxel) over(stated imageio.Voxel) imageio.Voxel {
	if v == (voxel{}) {
		return stated
	}
	v.Depth = cmp.Or(v.Depth, stated.In(micrometre).Depth)
	return imageio.Voxel(v)
}

// A psfSize is given as SIDE or PLANES,SIDE. What is not given is zero.
type psfSize struct{ planes, side int }

func (s *psfSize) UnmarshalText(text []byte) error {
	n := numbersIn(string(text))
	if len(n) == 0 || len(n) > 2 || slices.ContainsFunc(n, func(x float64) bool { return math.Mod(x, 2) != 1 || x > blur.MaxSide }) {
		return fmt.Errorf("must be SIDE or PLANES,SIDE, in odd numbers of up to %d, not %q", blur.MaxSide, text)
	}
	if *s = (psfSize{side: int(n[len(n)-1])}); len(n) == 2 {
		s.planes = int(n[0])
	}
	return nil
}

// numbersIn returns nil unless a text is a list of finite numbers, none of them negative.
func numbersIn(text string) (numbers []float64) {
	for field := range strings.SplitSeq(text, ",") {
		x, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || !(x >= 0) || math.IsInf(x, 1) {
			return nil
		}
		numbers = append(numbers, x)
	}
	return numbers
}

// parseMicroscope gives lengths in µm. For any other kind of PSF it returns blur.ErrUnknownName.
func parseMicroscope(text string) (m blur.Microscope, _ error) {
	name, arguments, hasColon := strings.Cut(strings.ToLower(text), ":")
	n := numbersIn(arguments)
	switch {
	case !hasColon || name != "widefield" && name != "confocal":
		return m, blur.ErrUnknownName
	case name == "widefield" && len(n) != 3:
		return m, fmt.Errorf("%q should be widefield:NA,NM,INDEX, as in widefield:1.4,520,1.515", text)
	case len(n) < 3 || len(n) > 5:
		return m, fmt.Errorf("%q should be confocal:NA,NM,INDEX[,PINHOLE[,EXCITATION]], as in confocal:1.4,520,1.515,1,488", text)
	}
	n = append(n, []float64{1, n[1]}[len(n)-3:]...) // one Airy unit, and one wavelength
	if min(n[1], n[4]) < 100 {
		return m, errors.New("wavelengths are in nanometres, such as 520, and the order is NA,NM,INDEX")
	}
	return blur.Microscope{
		Aperture: n[0], Emission: n[1] / 1000, Index: n[2], Confocal: name == "confocal", Pinhole: n[3], Excitation: n[4] / 1000,
	}, nil
}

// resultGrid returns the shape and the voxel of the sharp picture, which are the PSF's too.
func (f *blurFlags) resultGrid(input sampling) (imageio.Header, error) {
	reading := f.Reading.asVolume(input.volume)
	h, err := imageio.ReadHeader(input.path, reading.options())
	v, fine := f.Voxel.over(psf.StatedVoxel(h.Metadata)), max(1, input.upsample)
	h.Shape.Rows, h.Shape.Cols = fine*h.Shape.Rows, fine*h.Shape.Cols
	v.Height, v.Width = v.Height/float64(fine), v.Width/float64(fine)
	h.Metadata.Voxel = v
	return h, reading.explain(err, input.path, "--page")
}

// computePSF makes a microscope's PSF, by default no larger than the picture can show.
func (f *blurFlags) computePSF(m blur.Microscope, input sampling) (*psf.Set, error) {
	grid, err := f.resultGrid(input)
	if err != nil {
		return nil, err
	}
	stated := grid.Metadata.Voxel.In(micrometre)
	switch {
	case input.volume && stated.Depth == 0:
		return nil, usagef("%s does not state its voxels' size and spacing: add --voxel Z,Y,X in µm", input.path)
	case stated.Width == 0:
		return nil, usagef("%s does not state its pixels' size in the specimen: add --voxel SIZE in µm", input.path)
	case !input.volume && f.PSFSize.planes > 1:
		return nil, usagef("--psf-size asks for %d planes: add --volume, or give the side alone", f.PSFSize.planes)
	case !input.volume:
		stated.Depth = 0
	}
	v := blur.Voxel{Depth: stated.Depth, Height: stated.Height, Width: stated.Width}
	planes, side, err := m.SizeFor(v, grid.Shape.Planes)
	if err != nil {
		return nil, usagef("--psf: %w", err)
	}
	set := new(psf.Set)
	if resolution := m.Emission / (2 * m.Aperture); min(v.Height, v.Width) > 4*resolution {
		set.Doubts = append(set.Doubts, fmt.Sprintf("pixels of %s hide a blur of %.2g µm: if that is their size on the camera, "+
			"divide it by the magnification and give it as --voxel", psf.VoxelText(stated, false), resolution))
	}
	oddWithin := func(n int) int { return max(1, n-1+n%2) }
	room := picture.Size(grid.Shape)
	if input.volume && !m.Confocal {
		room = room.Mul(2) // haze reaches from one end of the stack to the other
	}
	planes = cmp.Or(f.PSFSize.planes, min(planes, oddWithin(room.Z)))
	side = cmp.Or(f.PSFSize.side, min(side, oddWithin(min(room.X, room.Y))))
	computed, err := m.PSF(v, planes, side)
	if err != nil {
		return nil, fmt.Errorf("--psf, on pixels of %s: %w", psf.VoxelText(stated, input.volume), err)
	}
	note := fmt.Sprintf("The PSF is %s, on pixels of %s.", psf.SizeText(computed), psf.VoxelText(stated, input.volume))
	if !m.Confocal && planes < grid.Shape.Planes {
		note += fmt.Sprintf(" Haze from beyond %.2g µm above and below stays, unless --psf-size is larger.", v.Depth*float64(planes)/2)
	}
	set.PSFs, set.Notes = []*blur.PSF{computed}, []string{note}
	return set, nil
}
