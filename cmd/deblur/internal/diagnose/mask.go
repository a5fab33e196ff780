package diagnose

import "fmt"

// Mask returns a doubt about a mask that hides so many of a picture's pixels, or "".
func Mask(hidden, pixels int, inverted bool) string {
	if 2*hidden <= pixels {
		return ""
	}
	return fmt.Sprintf("the mask hides %.3g%% of the pixels, since %s", 100*float64(hidden)/float64(pixels), MaskCure(inverted))
}

// MaskCure says how a mask is read, and how to have it read the other way.
func MaskCure(inverted bool) string {
	if inverted {
		return "with --invert-mask all but zero means missing: if zero marks the missing pixels, leave that flag out"
	}
	return "zero means missing: if it is a data-quality plane, in which zero means good, add --invert-mask"
}
