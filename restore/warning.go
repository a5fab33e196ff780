package restore

// A Warning is a reason to doubt a result, or something that was done unasked. Its Kind says which of the other fields it has.
type Warning struct {
	Kind Kind
	// Count is of pixels or of regions. At or Region is the first of them, or the worst.
	Count  int
	At     Place
	Region string
	// Found is what the picture shows, and Assumed what the model has in its place. Share is a relative error.
	Found, Assumed, Share float64

	text string // of a chain.Fault
}

// A Kind is one of these constants, or a chain.Fault for a run that has not mixed. Later releases may add more.
type Kind string

// About the observations.
const (
	Encoded         Kind = "encoded"          // the picture is marked as gamma-encoded, and the model has no Gamma
	FilledBorder    Kind = "filled-border"    // with the value Found
	Saturated       Kind = "saturated"        // Count pixels are clipped at the level Found
	NoiseCutOff     Kind = "noise-cut-off"    // Count pixels are clipped from below, at Found
	DeepShadows     Kind = "deep-shadows"     // the Gamma leaves light below zero, so pixels are not kept Positive
	Mosaic          Kind = "mosaic"           // the picture is a raw colour mosaic
	ErrorsMissing   Kind = "errors-missing"   // the map of errors marks Count observations as missing, from At on
	ExposureMissing Kind = "exposure-missing" // and so does the exposure
	OutliersDropped Kind = "outliers-dropped" // Count of them, from At on
)

// About the noise, and the estimates.
const (
	PhotonNoise           Kind = "photon-noise"            // the noise grows with the brightness, and the model has one Sigma
	WrongErrors           Kind = "wrong-errors"            // the map of errors has about Assumed where the noise is Found
	CorrelatedNoise       Kind = "correlated-noise"        // sums vary as under white noise of Found, and the model has Assumed
	CorrelationAllowedFor Kind = "correlation-allowed-for" // Sigma is at least Found, where one pixel's noise is Assumed
	PSFErrorAllowedFor    Kind = "psf-error-allowed-for"   // an error of Share raises Sigma from Found to Assumed
	PSFErrorInPhotons     Kind = "psf-error-in-photons"    // an error of Share, which nothing allows for
	NoiseUnresolved       Kind = "noise-unresolved"        // the picture's range raises Sigma from Found to Assumed
	BrightStar            Kind = "bright-star"             // Count points outshine the rest, under one Alpha
	RoughEstimates        Kind = "rough-estimates"         // the time ran out while they were made
)

// About the fit.
const (
	ResidualsOverSigma    Kind = "residuals-over-sigma"    // by the factor Found
	ResidualsOverPhotons  Kind = "residuals-over-photons"  // by the factor Found
	ResidualsUnderPhotons Kind = "residuals-under-photons" // by the factor Found
	ResidualsPatterned    Kind = "residuals-patterned"     // neighbours have the covariance Found
	PixelsMisfit          Kind = "pixels-misfit"           // Count residuals are above 6, and the one At is Found
	GapFilled             Kind = "gap-filled"              // no observation constrains Count pixels, from At on
	GapBlanked            Kind = "gap-blanked"             // likewise, and their results are NaN
	ModeUnconverged       Kind = "mode-unconverged"
	ModeHasNoDraws        Kind = "mode-has-no-draws"  // so it answers no questions
	QuickHasNoDraws       Kind = "quick-has-no-draws" // so its regions have no intervals
)

// About Count regions, of which Region is one.
const (
	CircleCut      Kind = "circle-cut"       // by the frame
	NumberIsRegion Kind = "number-is-region" // a comparison is with the region whose name is the number Found
	RegionInGap    Kind = "region-in-gap"    // it holds pixels that no observation constrains
	LightUnseen    Kind = "light-unseen"     // most of its light lies under missing observations
	Undetected     Kind = "undetected"       // the prior gives its sum the sd Assumed, far below its noise, Found
	SourceOnGlow   Kind = "source-on-glow"   // of the level Found
	BetweenPixels  Kind = "between-pixels"   // a point source makes its sum too high by Share, or Found standard deviations
)

// count adds a region, and reports whether it is the first.
func (w *Warning) count(region string) bool {
	if w.Count++; w.Count == 1 {
		w.Region = region
	}
	return w.Count == 1
}
