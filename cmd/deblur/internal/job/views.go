package job

import (
	"fmt"

	"example.com/carom/chain"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/region"
	"example.com/carom/cmd/deblur/internal/report"
	"example.com/carom/imageio"
)

// A job's views are its traces, then one for each scale, and last its regions if it has any.
const traceView, firstScaleView = 0, 1

const traceLength = 150

// DefaultScales returns those of 4, 16 and 64 that are smaller than an image, and cost little beside it.
func DefaultScales(shape imageio.Shape) (scales []int) {
	for _, side := range []int{4, 16, 64} {
		if coarse := region.Coarse(shape, side); side < max(shape.Rows, shape.Cols) && values(coarse) <= float64(coarse.Channels<<18) {
			scales = append(scales, side)
		}
	}
	return scales
}

// frame returns what regions are laid on.
func (j *Job) frame() region.Frame { return region.Frame{Shape: j.Shape(), Aspect: j.Aspect} }

// localRegions returns the regions as they lie in that.
func (j *Job) localRegions() (regions []region.Region) {
	for _, r := range j.Regions {
		regions = append(regions, r.From(finer(j.origin(), j.Bin())))
	}
	return regions
}

// traced returns the regions whose means the report follows. In a volume they lie in the middle plane.
func (j *Job) traced() []region.Region {
	s := j.Shape()
	line := func(name string, row, col, cols int) region.Region {
		return region.Region{Name: name, Box: region.Box{Front: s.Planes / 2, Planes: 1, Top: row, Left: col, Rows: 1, Cols: cols}}
	}
	pixel := func(row, col int) region.Region {
		return line("Pixel at "+j.window(j.Bin()).Place(s.Planes/2*s.Rows+row, col), row, col, 1)
	}
	return []region.Region{pixel(s.Rows/2, s.Cols/2), pixel(s.Rows/4, 3*s.Cols/4), line("Mean of the middle row", s.Rows/2, 0, s.Cols)}
}

func (j *Job) views() ([]chain.View, error) {
	shape, core := j.Shape(), j.core()
	var traced []region.Aperture
	for _, r := range j.traced() {
		traced = append(traced, r.In(j.frame()))
	}
	views := []chain.View{{SaveDraws: traceLength, Compute: func(dst, draw []float64) []float64 {
		for _, a := range traced {
			dst = append(dst, a.Mean(draw))
		}
		return dst
	}}}
	for _, side := range j.Scales {
		views = append(views, chain.View{Compute: func(dst, draw []float64) []float64 {
			return region.AppendSquares(dst, shape, core, side, draw)
		}})
	}
	asked, err := region.Ask(j.frame(), j.localRegions(), j.Comparisons)
	if err != nil {
		return nil, err
	}
	if len(j.Regions) > 0 {
		views = append(views, chain.View{Compute: asked.Append})
	}
	return views, nil
}

func (j *Job) bounds(r *chain.Result) (lower, upper []float64) {
	lower, upper = r.Quantile((1-j.Level)/2), r.Quantile((1+j.Level)/2)
	for k := 0; j.Positive && k < len(lower); k++ { // a view knows nothing of the walls
		lower[k] = max(0, lower[k])
	}
	return lower, upper
}

func (j *Job) traces(result *chain.Result) (traces []report.Trace) {
	for k, r := range j.traced() {
		trace := report.Trace{Name: r.Name}
		for _, draws := range result.Views[traceView].Saved {
			var values []float64
			for _, draw := range draws {
				values = append(values, draw[k])
			}
			trace.Chains = append(trace.Chains, values)
		}
		traces = append(traces, trace)
	}
	return traces
}

// addScales adds the intervals for the means over squares, and returns their widths.
func (j *Job) addScales(out *folder.Folder, result *chain.Result) (widths []*imageio.Image) {
	for k, side := range j.Scales {
		view, shape := result.Views[firstScaleView+k], region.Coarse(j.coreShape(), side)
		lower, upper := j.bounds(view)
		out.AddArray(fmt.Sprint("mean_", side), folder.Image(shape, view.Mean))
		out.AddArray(fmt.Sprint("lower_", side), folder.Image(shape, lower))
		out.AddArray(fmt.Sprint("upper_", side), folder.Image(shape, upper))
		widths = append(widths, width(shape, lower, upper))
	}
	return widths
}
