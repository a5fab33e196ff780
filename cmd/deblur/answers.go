package main

import (
	"slices"

	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

// answerFlags say what is asked of the posterior, and in what form.
type answerFlags struct {
	Level     float64              `default:"0.9" help:"The mass of the central credible interval."`
	Format    []string             `enum:"npy,tiff,tif,fits" placeholder:"tiff|fits" help:"Also write the results as float TIFF or FITS."`
	Stretch   picture.Curve        `default:"auto" enum:"auto,linear,asinh" help:"How the PNGs and the report show brightness: linear, asinh, or auto, which takes asinh for stars and brightens a dim stack."`
	SaveDraws int                  `placeholder:"N" help:"Also write N evenly spaced draws, rounded up to a multiple of the chains."`
	Scales    []count              `placeholder:"N" help:"Sides of the squares, or cubes, whose means get intervals. The default is those of 4,16,64 that suit the picture. 1 asks for none."`
	Region    []string             `sep:"none" placeholder:"REGION" help:"Gives intervals for the sum and the mean over NAME=TOP,LEFT,ROWS,COLS, over NAME=circle:ROW,COL,RADIUS, in a volume also over NAME=FRONT,TOP,LEFT,PLANES,ROWS,COLS or NAME=sphere:PLANE,ROW,COL,RADIUS, or over each region in a CSV file. It may be repeated."`
	Brighter  []restore.Comparison `sep:"none" placeholder:"'A>B'" help:"The probability that region A is brighter than region B, or than a number. It may be repeated."`
}

func (f answerFlags) fill(spec *job.Spec) error {
	switch {
	case !(f.Level > 1e-9 && f.Level < 1-1e-9):
		return usagef("--level must lie between 0 and 1, not %v", f.Level)
	case f.SaveDraws < 0:
		return usagef("--save-draws must not be negative")
	}
	spec.Level, spec.SaveDraws, spec.Comparisons = f.Level, f.SaveDraws, f.Brighter
	if f.Stretch != "auto" {
		spec.Curve = f.Stretch
	}
	for _, side := range slices.Compact(slices.Sorted(slices.Values(f.Scales))) {
		if side > 1 { // single pixels have their intervals anyway
			spec.Scales = append(spec.Scales, min(int(side), 1<<30))
		}
	}
	extensions := map[string]string{"tiff": ".tif", "tif": ".tif", "fits": ".fits"} // .npy is always written
	for _, format := range f.Format {
		if extension, ok := extensions[format]; ok && !slices.Contains(spec.Extensions, extension) {
			spec.Extensions = append(spec.Extensions, extension)
		}
	}
	return nil
}
