package blur

import (
	"cmp"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
)

// A node is a point of a quadrature rule.
type node struct{ at, weight float64 }

// gaussRule averages over an interval about zero, whatever has at most some frequency in cycles.
func gaussRule(length, frequency float64) []node {
	if length == 0 {
		return []node{{0, 1}}
	}
	n := 3 + int(math.Ceil(2*length*frequency))
	places, weights, rule := make([]float64, n), make([]float64, n), make([]node, n)
	quad.Legendre{}.FixedLocations(places, weights, -0.5, 0.5)
	for k := range rule {
		rule[k] = node{length * places[k], weights[k]}
	}
	return rule
}

// A profile is a round pattern, tabulated from its centre outward.
type profile struct {
	step   float64
	values []float64
}

// at interpolates by a cubic.
func (p profile) at(r float64) float64 {
	whole, t := math.Modf(r / p.step)
	k := int(whole)
	a, b, c, d := p.values[max(k-1, 1-k)], p.values[k], p.values[k+1], p.values[k+2]
	return t*(t-1)*(d*(t+1)-a*(t-2))/6 + (t+1)*(t-2)*(b*(t-1)-c*t)/2
}

// A pupil passes light of one wavelength.
type pupil struct{ aperture, index, wavelength float64 }

func (m Microscope) pupil(wavelength float64) pupil { return pupil{m.Aperture, m.Index, wavelength} }

// sag is n·(1 − cos α): what the outermost ray gains on the axial one, for each length of defocus.
func (p pupil) sag() float64 {
	return p.aperture * p.aperture / (p.index + math.Sqrt(p.index*p.index-p.aperture*p.aperture))
}

// bandwidths returns the intensity's highest frequencies, across the axis and along it.
func (p pupil) bandwidths() (lateral, axial float64) {
	return 2 * p.aperture / p.wavelength, p.sag() / p.wavelength
}

// A beam holds what does not depend on the defocus, for each ring of a pupil.
type beam struct {
	step        float64
	wavenumbers []float64  // along the axis
	bessels     *mat.Dense // J₀ times the ring's weight, with a row for each radius
}

// beam serves so many radii a step apart, and a defocus of up to depth. It integrates over the rays' angle,
// in which the phase stays smooth as the aperture nears the index.
func (p pupil) beam(step float64, radii int, depth float64) beam {
	k, widest := 2*math.Pi*p.index/p.wavelength, math.Asin(p.aperture/p.index)
	rings := gaussRule(widest, 6/widest+k*math.Hypot(step*float64(radii), depth*math.Sin(widest))/(2*math.Pi))
	b := beam{step, make([]float64, len(rings)), mat.NewDense(radii, len(rings), nil)}
	for j, ring := range rings {
		sin, cos := math.Sincos(widest/2 + ring.at)
		b.wavenumbers[j] = k * cos
		for i := range radii {
			b.bessels.Set(i, j, ring.weight*sin*cos/widest*math.J0(k*sin*step*float64(i)))
		}
	}
	return b
}

func (b beam) intensity(z float64) profile {
	radii, rings := b.bessels.Dims()
	sines, cosines, p := make([]float64, rings), make([]float64, rings), profile{b.step, make([]float64, radii)}
	for j, k := range b.wavenumbers {
		sines[j], cosines[j] = math.Sincos(k * z)
	}
	for i := range radii {
		re, im := floats.Dot(b.bessels.RawRowView(i), cosines), floats.Dot(b.bessels.RawRowView(i), sines)
		p.values[i] = re*re + im*im
	}
	return p
}

// A focus gives a microscope's light within some radius and depth.
type focus struct {
	lateral, axial       float64 // bandwidths
	step                 float64
	radii                int
	emission, excitation beam
	pinhole              []spot // nil for widefield
}

// A spot is a point of the pinhole, along the radius and across it.
type spot struct{ x, y, weight float64 }

var errProportion = errors.New("the PSF's size is out of all proportion to the wavelength: check the voxel's unit, or make the PSF smaller")

func (m Microscope) focus(radius, depth float64) (*focus, error) {
	const stepsPerCycle, mostCycles, widestPinhole = 24, 600, 20
	f, emission, excitation := new(focus), m.pupil(m.Emission), m.pupil(cmp.Or(m.Excitation, m.Emission))
	f.lateral, f.axial = emission.bandwidths()
	hole := 0.0
	if m.Confocal {
		lateral, axial := excitation.bandwidths()
		f.lateral, f.axial, hole = f.lateral+lateral, f.axial+axial, m.Pinhole*m.airyRadius()
	}
	if m.Confocal && m.Pinhole > widestPinhole {
		return nil, errors.New("a pinhole of over 20 Airy units is as good as none: use a widefield PSF of the excitation's wavelength")
	}
	if cycles := radius*f.lateral + depth*f.axial; !(cycles < mostCycles && cycles > 1e-9) {
		return nil, errProportion
	}
	f.step = 1 / (stepsPerCycle * f.lateral)
	f.radii = int(radius/f.step) + 4
	f.emission = emission.beam(f.step, f.radii+int(hole/f.step)+4, depth)
	if m.Confocal {
		lateral, _ := emission.bandwidths()
		f.excitation, f.pinhole = excitation.beam(f.step, f.radii, depth), halfDisk(hole, lateral)
	}
	return f, nil
}

// halfDisk integrates over a disk, whatever has at most some frequency and is even in y.
func halfDisk(radius, frequency float64) (spots []spot) {
	if radius == 0 {
		return []spot{{0, 0, 1}}
	}
	for _, ring := range gaussRule(radius, frequency) {
		r := radius/2 + ring.at
		n := 4 + int(math.Pi*r*frequency)
		for k := range n {
			sin, cos := math.Sincos(math.Pi * (float64(k) + 0.5) / float64(n))
			spots = append(spots, spot{r * cos, r * sin, ring.weight * r / radius / float64(n)})
		}
	}
	return spots
}

// work returns about how many interpolations a call of light is worth.
func (f *focus) work() int {
	return f.radii * (len(f.emission.wavenumbers)/16 + len(f.pinhole))
}

func (f *focus) newProfile() profile { return profile{f.step, make([]float64, f.radii)} }

// light returns what is seen of a point at some defocus.
func (f *focus) light(z float64) profile {
	emitted := f.emission.intensity(z)
	if f.pinhole == nil {
		return profile{f.step, emitted.values[:f.radii]}
	}
	seen := f.excitation.intensity(z)
	for i := range seen.values {
		passed := 0.0
		for _, s := range f.pinhole {
			passed += s.weight * emitted.at(math.Hypot(f.step*float64(i)+s.x, s.y))
		}
		seen.values[i] *= passed
	}
	return seen
}
