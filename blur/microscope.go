package blur

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// A Microscope is an objective without aberrations, in a medium that matches its immersion.
// Its lengths and a Voxel's are in any one unit.
//
// The light of a point is that of scalar diffraction through an evenly lit pupil,
//
//	I(r, z) = |∫₀¹ J₀(k·NA·r·ρ) · exp(i·k·z·√(n² − NA²ρ²)) · 2ρ dρ|²,  k = 2π/λ.
//
// The phase of defocus is exact at any aperture, and polarisation is left out. In focus I is Airy's pattern.
// A confocal PSF is I for the excitation, times the integral of I for the emission over the pinhole.
//
// Reference: Gibson and Lanni, J. Opt. Soc. Am. A 9 (1992) 154, under the conditions of design.
type Microscope struct {
	// Aperture is the numerical aperture NA, and Index the refractive index n of the immersion.
	Aperture, Index float64
	// Emission is the wavelength that is seen, in vacuum.
	Emission float64
	// Confocal adds a focused excitation and a pinhole. Otherwise the microscope is widefield.
	Confocal bool
	// Excitation is that light's wavelength. Zero takes the emission's.
	Excitation float64
	// Pinhole is a diameter in Airy units, of 1.22·Emission/Aperture. Zero is a point.
	Pinhole float64
}

// A Voxel is the distance from one plane, row and column to the next.
// A Depth of zero stands for a thin specimen in focus.
type Voxel struct{ Depth, Height, Width float64 }

func (m Microscope) check(v Voxel) error {
	finite := !math.IsNaN(0 * (m.Index + m.Emission + m.Excitation + m.Pinhole + v.Depth + v.Height + v.Width))
	switch {
	case !finite || !(m.Aperture > 0 && m.Emission > 0) || m.Excitation < 0 || m.Pinhole < 0:
		return errors.New("a microscope's numbers must be positive and finite")
	case m.Index < 1 || m.Aperture >= m.Index:
		return fmt.Errorf("the index, %g, must be at least 1 and above the aperture, %g: it is 1 for air, 1.33 for water and 1.515 for oil",
			m.Index, m.Aperture)
	case m.Aperture < 1e-6 || m.Index > 10:
		return errors.New("no lens has an aperture below 10⁻⁶, or an index above 10")
	case m.Emission < 1e-12 || m.Emission > 1e12:
		return errors.New("the wavelength must lie between 10⁻¹² and 10¹²")
	case v.Height <= 0 || v.Width <= 0 || v.Depth < 0:
		return errors.New("a voxel's sizes must be positive")
	}
	return nil
}

// airyRadius is that of the first dark ring.
func (m Microscope) airyRadius() float64 { return firstZero / (2 * math.Pi) * m.Emission / m.Aperture }

// Size returns the usual numbers of planes and of pixels a side for the PSF, which has no end of its own.
//
// The planes reach to the third minimum on the axis. A widefield PSF's side holds its cone of light that far.
// A confocal one reaches three Airy radii beyond the pinhole, if that is less. In one plane the side is at most Airy's.
func (m Microscope) Size(v Voxel) (planes, side int, _ error) { return m.SizeFor(v, 1) }

// hazeSide is the most pixels a side that SizeFor adds planes with. The light beyond is faint and nearly even, and a PSF costs memory by its volume.
const hazeSide = 151

// SizeFor is Size for a stack of so many planes. A widefield PSF has as much light in a far plane as in a near one, so
// it then reaches from every plane to every other. Its side holds that longer cone, up to 151 pixels.
func (m Microscope) SizeFor(v Voxel, stack int) (planes, side int, _ error) {
	if err := m.check(v); err != nil {
		return 0, 0, err
	}
	across := func(reach, step float64) int { return int(min(2*math.Round(reach/step)+1, MaxSide)) }
	cone := func(depth float64) float64 {
		sine := 0.95 * m.Aperture / m.Index // the rays of nine tenths of the pupil
		return depth*math.Tan(math.Asin(sine)) + 2*m.airyRadius()
	}
	pixel := min(v.Height, v.Width)
	planes, radius := 1, m.airyRadius()*airyReach
	if v.Depth > 0 {
		depth := 3 * m.Emission / m.pupil(m.Emission).sag()
		planes, radius = across(depth, v.Depth), cone(depth)
	}
	if depth := v.Depth * float64(stack-1); depth > 0 && !m.Confocal {
		planes, radius = max(planes, across(depth, v.Depth)), max(radius, min(cone(depth), hazeSide/2*pixel))
	}
	if m.Confocal {
		radius = min(radius, (m.Pinhole+3)*m.airyRadius())
	}
	return planes, across(radius, pixel), nil
}

// PSF returns the light of a point, integrated over each voxel. The numbers of planes and of
// pixels a side are odd, such as those that Size gives.
func (m Microscope) PSF(v Voxel, planes, side int) (*PSF, error) {
	if err := cmp.Or(m.check(v), checkSize(float64(planes), float64(side), float64(side))); err != nil {
		return nil, err
	}
	if planes%2 != 1 || side%2 != 1 {
		return nil, errOddSide
	}
	if v.Depth == 0 && planes > 1 {
		return nil, errors.New("a PSF of several planes needs the voxel's depth")
	}
	f, err := m.focus(math.Hypot(v.Height, v.Width)*float64(side)/2, v.Depth*float64(planes)/2)
	if err != nil {
		return nil, err
	}
	deep, down, across := gaussRule(v.Depth, f.axial), gaussRule(v.Height, f.lateral), gaussRule(v.Width, f.lateral)
	const mostWork = 2e9 // interpolations, which take under a minute
	half := side / 2
	if (planes/2+1)*(len(deep)*f.work()+(half+1)*(half+1)*len(down)*len(across)) > mostWork {
		return nil, errProportion
	}
	weights := newStack(planes, side, side)
	for k := range planes/2 + 1 {
		slab := f.newProfile()
		for _, z := range deep {
			floats.AddScaled(slab.values, z.weight, f.light(float64(k)*v.Depth+z.at).values)
		}
		for at := range (half + 1) * (half + 1) {
			i, j, sum := at/(half+1), at%(half+1), 0.0
			for _, y := range down {
				for _, x := range across {
					sum += y.weight * x.weight * slab.at(math.Hypot(float64(i)*v.Height+y.at, float64(j)*v.Width+x.at))
				}
			}
			weights.setMirrored(k, i, j, max(0, sum)) // interpolation may dip in a dark ring
		}
	}
	return normalise(weights)
}
