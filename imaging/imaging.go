// Package imaging is Bayesian deconvolution: the posterior of a blurred, noisy image under a
// non-smooth regularisation. Its energy, or minus its log density, is
//
//	U(x) = Σ (exposure·(S(h * x) + background) + offset − y)² / (2σ²)  +  Σ (α·‖∇x‖ + β·‖∇²x‖ + l1·|x|)
//
// The first sum is the likelihood, over the observed pixels, and [Poisson] noise has another in its place. The blur
// h * x is as in package blur, and S is its Bin. The second sum is the prior, over all pixels. ∇x is the
// forward difference along each axis, as in package tv. ∇²x is x₊ − 2x + x₋ along each axis, and √2 times the forward
// mixed difference of each pair of axes. A difference that would leave the image is zero, and one between planes is
// divided by their Aspect. All numbers are in the units of y. A picture in colour is a problem for each channel.
//
// [Estimate] finds one σ and one α for a picture. [Adapt] finds weights that follow it from place to place, and
// gives a sharper mean and truer intervals.
package imaging

import (
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
)

// A Problem is an observation and what is known of how it was made.
type Problem struct {
	// Observed is y. A NaN is a missing observation, whose pixel is still estimated.
	Observed mat.Matrix
	// Planes, unless it is zero, makes the problem a volume, whose PSF may have planes too. Observed, the maps and the results
	// then hold so many planes, one under another. Aspect is their spacing over that of the results' pixels, and is 1 if it is left zero.
	Planes   int
	Aspect   float64
	PSF      *blur.PSF
	Boundary blur.Boundary
	// Sigma is the noise's standard deviation, and Alpha the weight of total variation.
	// Estimate finds them if they are not known.
	Sigma, Alpha float64
	// Noise is Gaussian by default. Poisson noise has no Sigma. It has a Gain, in y's units for a photon, which
	// is 1 if it is left zero, and a ReadNoise, which is a standard deviation in y's units.
	Noise           Noise
	Gain, ReadNoise float64
	// Positive keeps every pixel from zero up. Package zigzag refuses that.
	Positive bool
	// Beta is the weight of the second differences, and L1 that of |x|. A prior needs at least one weight.
	Beta, L1 float64
	// Offset and Background are both added to the blurred image, and are not part of the results. With
	// Poisson noise the background is light, which has noise of its own, and the offset is not.
	Offset, Background float64
	// Maps holds whichever of those vary over the picture.
	Maps Maps
	// Upsample, if it is above 1, makes each observation the mean of a square cell of so many
	// pixels a side, within a plane. The PSF and the results are then on that finer grid.
	Upsample int
	// ExactPSF keeps Estimate and Adapt from looking for, and allowing for, an error in the PSF.
	ExactPSF bool
	Controls Controls
}

// Noise is the law of the observations.
type Noise int

const (
	// Gaussian noise has the standard deviation Sigma.
	Gaussian Noise = iota
	// Poisson noise is that of counted photons, and implies Positive. With the gain g and the read noise r, an observation's
	// energy is μ − n·log μ, where μ = exposure·(S(h * x) + background)/g + (r/g)² and n = max(0, (y − offset)/g + (r/g)²).
	Poisson
)

// Maps replace the numbers of the same names in a Problem, which must then be zero.
type Maps struct {
	// Sigma, ReadNoise and Background are in the shape of Observed, and may hold anything where that is NaN.
	Sigma, ReadNoise, Background mat.Matrix
	// Exposure is a flat field or an exposure map in that shape too, which multiplies the blurred image and the background.
	// Zero marks a missing observation. It is 1 if it is nil, and otherwise the results are in y's units over its own.
	Exposure mat.Matrix
	// The weights are in the results' shape, and are not negative. A free boundary's rim takes the nearest value.
	Alpha, Beta, L1 mat.Matrix
	// EdgeDown and EdgeAcross, which come together, give each pixel of the results a vector s across its edge, no longer
	// than 0.995. Its differences d then count as d − u(u·d), which lets a picture change across its edges and holds it along
	// them. For ∇x, u is s. For ∇²x it is (down², across², √2·down·across)/‖s‖. It is zero where a difference would
	// leave the image. A volume has none.
	EdgeDown, EdgeAcross mat.Matrix
}

// Controls says whether the moments are sharpened by control variates, which
// takes most of the Monte Carlo error out of an exact sampler's and adds no bias.
// They also change an approximate sampler's bias, mostly for the better.
type Controls int

const (
	// DefaultControls uses them for lbps, hmc and zigzag, and not for the Langevin samplers.
	DefaultControls Controls = iota
	WithControls
	WithoutControls
)
