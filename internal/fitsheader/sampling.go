package fitsheader

import (
	"math"
	"regexp"
	"strings"
)

// positive returns the value and the comment of the first of some keywords that is a positive number, or 0.
func (h Header) positive(keys string) (x float64, comment string) {
	for key := range strings.FieldsSeq(keys) {
		if x := h.Number(key, 0); x > 0 && !math.IsInf(x, 1) {
			_, comment, _ = parse(h[h.index(key)])
			return x, comment
		}
	}
	return 0, ""
}

var unitInComment = regexp.MustCompile(`\b(?:(mas|milliarcsec)|(arcmin)|(deg)|arcsec)(?:ond|ute|ree)?s?\b`)

// isOfLength matches the comment of a scale in the focal plane, such as µm a pixel or arcseconds a millimetre.
var isOfLength = regexp.MustCompile(`\b(?:[mun]m|microns?|met(?:er|re)s?)\b`).MatchString

// PixelScale returns the arcseconds that a pixel spans along axis 1 or 2, by the cards that stand in for a WCS, or 0.
func (h Header) PixelScale(axis int) float64 {
	n, letter := "12"[axis-1:axis], "XY"[axis-1:axis]
	scale, comment := h.positive("SECPIX" + n + " PIXSCAL" + n + " " + letter + "PIXSCAL PIXELSCL PIXSCALE SECPIX PIXSCAL PIXSCL PIX_SCAL PXSCALE CCDSCALE")
	comment = strings.ToLower(comment)
	switch unit := unitInComment.FindStringSubmatch(comment); {
	case isOfLength(comment):
		return 0
	case unit == nil:
	case unit[1] != "":
		return scale / 1000
	case unit[2] != "":
		return scale * 60
	case unit[3] != "":
		return scale * 3600
	}
	return scale
}

// Oversampling returns how many of an image's pixels span one of the detector's, or 0 if no card says.
func (h Header) Oversampling() float64 {
	// WebbPSF sets OVERSAMP to 1 when it bins, and leaves DET_SAMP. Until then, its OVERSAMP is that of its FFTs.
	if h.Number("OVERSAMP", 0) == 1 {
		return 1
	}
	if factor, _ := h.positive("DET_SAMP OVERSAMP OVERSMPL OVERSAM OVRSAMP OVSAMP OSAMP OSAMPLE SUBSAMP"); factor > 0 {
		return factor
	}
	if step, _ := h.positive("PSF_SAMP"); step > 0 { // PSFEx gives the step, in the detector's pixels
		return 1 / step
	}
	return 0
}

// A RowOrder says where an image's first row belongs. It is "" if that is not known.
type RowOrder string

// The values of ROWORDER.
const (
	TopDown  RowOrder = "TOP-DOWN"
	BottomUp RowOrder = "BOTTOM-UP"
)

// RowOrder returns the order that the header states.
func (h Header) RowOrder() RowOrder {
	if order := RowOrder(strings.ToUpper(h.Text("ROWORDER"))); order == TopDown || order == BottomUp {
		return order
	}
	return ""
}
