package job

import (
	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
)

// addEstimate adds the PNG of the mean or the mode, and settles the curve of all the run's pictures.
func (j *Job) addEstimate(out *folder.Folder, s *folder.Summary, name string, estimate *imageio.Image) {
	volume := estimate.Planes > 1
	estimate = folder.Projection(estimate, 0)
	stored := *j.Gamma.Encode(estimate)
	stored.Metadata, estimate = j.Metadata, &stored
	if s.Curve = j.Curve; s.Curve == "" && j.Gamma.Bends() { // it was made to be looked at as it is
		s.Curve = folder.Linear
	} else if s.Curve == "" {
		s.Curve = folder.CurveFor(estimate)
	}
	stretch := folder.Stretch{Range: folder.OwnScale(estimate)}
	if j.Gamma.Bends() && j.Depth == 0 {
		stretch.Range = folder.Range{0, j.Gamma.White}
	}
	// A scientific camera seldom fills its 16 bits. A picture under the plain model keeps the file's scale.
	if j.Curve == "" && j.Depth == 16 && !j.Gamma.Bends() && (j.Positive || volume) {
		if peak := folder.Span(estimate, 0)[1]; peak > 0 && peak < stretch.Range[1]/4 {
			stretch.Range[1] = peak
		}
	}
	if s.Curve == folder.Asinh {
		stretch = folder.AsinhStretch(estimate, 0)
	}
	s.MeanRange, s.MeanSoftening = stretch.Range, stretch.Softening
	out.AddPicture(name, estimate, stretch, j.Depth)
}

func (j *Job) addSD(out *folder.Folder, s *folder.Summary, sd *imageio.Image) {
	sd = folder.Projection(sd, j.reach().Planes)
	stretch := s.Curve.ForWidths(sd, j.rim())
	s.SDRange, s.SDSoftening = stretch.Range, stretch.Softening
	out.AddPicture("sd", sd, stretch, 8)
}

// reach returns how far from the frame, along each axis, a pixel is uncertain because some of its light was not observed.
func (j *Job) reach() imageio.Shape {
	if j.Boundary == blur.Periodic {
		return imageio.Shape{}
	}
	psf := folder.ShapeOf(j.Kernel)
	return imageio.Shape{Planes: psf.Planes / 2, Rows: psf.Rows / 2, Cols: psf.Cols / 2}
}

// rim is the reach within a plane.
func (j *Job) rim() int { return max(j.reach().Rows, j.reach().Cols) }
