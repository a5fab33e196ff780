package fitsheader_test

import (
	"math"
	"testing"

	"example.com/carom/internal/fitsheader"
)

func TestOversamplingInItsSpellings(t *testing.T) {
	for cards, want := range map[string]float64{
		"OVERSAMP=3": 3, "OSAMP=5": 5, "PSF_SAMP=0.25": 4, "OVERSAMP=4 DET_SAMP=2": 2, "OVERSAMP=1 DET_SAMP=4": 1,
		"": 0, "OVERSAMP=T": 0, "PSF_SAMP=0.0": 0,
	} {
		if got := header(cards).Oversampling(); got != want {
			t.Errorf("%s gave %g, want %g", cards, got, want)
		}
	}
}

func TestAPixelScaleIsInItsCommentsUnit(t *testing.T) {
	for card, want := range map[string]float64{
		"SECPIX  = 0.3":                     0.3,
		"PIXSCAL2= 1.2 / [arcsec/pixel]":    1.2,
		"PIXSCALE= 40 / mas per pixel":      0.04,
		"PIXSCALE= 1E-4 / Degrees":          0.36,
		"PIXSCALE= 16.5 / [arcsec/mm]":      0,
		"PIXSCAL1= 1.2 / of the other axis": 0,
	} {
		if got := (fitsheader.Header{card}).PixelScale(2); math.Abs(got-want) > 1e-12 {
			t.Errorf("%s gave %g, want %g", card, got, want)
		}
	}
}
