package blur

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
)

// faintest is the share of its peak down to which an endless profile is followed, unless a side is given.
const faintest = 1e-4

const firstZero = 3.8317059702075125 // of J₁

// airyReach is where the crests of Airy's rings, 8/(πv³), have fallen to the faintest, in radii of the first dark ring.
var airyReach = math.Cbrt(8/(math.Pi*faintest)) / firstZero

// Moffat returns the profile of a star seen through the atmosphere, (1 + r²/a²)^−β,
// integrated over each pixel. Its full width at half maximum is fwhm = 2a·√(2^(1/β) − 1).
// β must be above 1, and the smaller it is the heavier are the wings.
//
// The side is odd, or else 0 for a square that reaches to where the profile has fallen to
// 10⁻⁴ of its peak. That leaves out less than 10^(4/β − 4) of the light: 0.4% for β = 2.5.
func Moffat(fwhm, beta float64, side int) (*PSF, error) {
	if !(fwhm > 0) || math.IsInf(fwhm, 1) {
		return nil, errors.New("a Moffat profile's FWHM must be positive and finite")
	}
	if !(beta > 1) || math.IsInf(beta, 1) {
		return nil, errors.New("a Moffat profile's beta must be finite and above 1, or its light has no end: 2.5 to 4.8 is usual")
	}
	// radiusAt returns where the profile has fallen by some factor, in units of a.
	radiusAt := func(factor float64) float64 { return math.Sqrt(math.Expm1(math.Log(factor) / beta)) }
	a := fwhm / 2 / radiusAt(2)
	return integrateRadial(side, a*radiusAt(1/faintest), func(r float64) float64 {
		return -math.Expm1((1 - beta) * math.Log1p(r/a*(r/a)))
	})
}

// Airy returns the diffraction pattern of a circular aperture, (2·J₁(v)/v)², integrated over each pixel.
// The radius is that of the first dark ring: 1.22·λ/D for a telescope, and 0.61·λ/NA for a microscope.
//
// The side is odd, or else 0 for a square that reaches to where the rings have fallen to
// 10⁻⁴ of the peak, at 7.7 radii. That leaves out 2% of the light, and twice the side leaves out half as much.
func Airy(radius float64, side int) (*PSF, error) {
	if !(radius > 0) || math.IsInf(radius, 1) {
		return nil, errors.New("an Airy pattern's radius must be positive and finite")
	}
	return integrateRadial(side, radius*airyReach, func(r float64) float64 {
		v := firstZero * r / radius
		if v < 1e-2 { // Rayleigh's formula would cancel to nothing
			return v * v / 4 * (1 - v*v/8)
		}
		j0, j1 := math.J0(v), math.J1(v)
		return 1 - j0*j0 - j1*j1
	})
}

// integrateRadial makes a round PSF from its encircled energy E(r), the light within a radius. By Green's theorem
// a pixel holds ∮E dθ/2π round its border. No border comes near the centre, so one rule serves however sharp the peak.
func integrateRadial(side int, reach float64, encircled func(r float64) float64) (*PSF, error) {
	if side == 0 {
		natural := 2*math.Round(reach) + 1
		if natural > MaxSide {
			return nil, fmt.Errorf("the PSF's wings are %.6g pixels across, and the limit is %d: give it a size", natural, MaxSide)
		}
		side = int(natural)
	}
	if err := checkSide(float64(side)); err != nil {
		return nil, err
	}
	if side < 1 || side%2 == 0 {
		return nil, errOddSide
	}
	var nodes, weights [16]float64
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], -0.5, 0.5)
	// By symmetry, the right borders of one quadrant's pixels give all the others.
	borders := mat.NewDense(side/2+1, side/2+1, nil)
	borders.Apply(func(i, j int, _ float64) (sum float64) {
		x := float64(i) + 0.5
		for k, node := range nodes {
			r := math.Hypot(x, float64(j)+node)
			sum += weights[k] * encircled(r) * x / (r * r)
		}
		return sum
	}, borders)
	oppositeBorders := func(i, j int) float64 {
		if i == 0 {
			return 2 * borders.At(0, j)
		}
		return borders.At(i, j) - borders.At(i-1, j)
	}
	return tabulate(float64(side), func(x, y float64) float64 {
		i, j := int(math.Abs(x)), int(math.Abs(y))
		return max(0, oppositeBorders(i, j)+oppositeBorders(j, i)) // rounding, where there is no light
	})
}

var errOddSide = errors.New("the PSF's size must be an odd number of pixels, so that its peak is at its centre")
