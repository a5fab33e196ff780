package diagnose

import "fmt"

// Mask returns a doubt about a mask that hides so many of a picture's pixels, or "".
func Mask(hidden, pixels int) string {
	if 2*hidden <= pixels {
		return ""
	}
	return fmt.Sprintf("the mask hides %.3g%% of the pixels, since zero means missing: "+
		"if it is a data-quality plane, in which zero means good, invert it", 100*float64(hidden)/float64(pixels))
}
