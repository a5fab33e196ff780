package job

import (
	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
)

// addEstimate adds the PNG of the mean or the mode, and settles the curve of all the run's pictures.
func (j *Spec) addEstimate(out *folder.Folder, s *folder.Summary, name string, estimate *imageio.Image) {
	volume := estimate.Planes > 1
	estimate = picture.Projection(estimate, 0)
	stored := *j.Gamma.Encode(estimate)
	stored.Metadata, estimate = j.Metadata, &stored
	if s.Curve = j.Curve; s.Curve == "" && j.Encoded() { // it was made to be looked at as it is
		s.Curve = picture.Linear
	} else if s.Curve == "" {
		s.Curve = picture.CurveFor(estimate)
	}
	stretch := picture.Stretch{Range: picture.OwnScale(estimate)}
	if j.Encoded() && j.Depth == 0 {
		stretch.Range = picture.Range{0, j.Gamma.White}
	}
	// A scientific camera seldom fills its 16 bits. A picture under the plain model keeps the file's scale.
	if j.Curve == "" && j.Depth == 16 && !j.Encoded() && (j.Positive || volume) {
		if peak := picture.Span(estimate, 0)[1]; peak > 0 && peak < stretch.Range[1]/4 {
			stretch.Range[1] = peak
		}
	}
	if s.Curve == picture.Asinh {
		stretch = picture.AsinhStretch(estimate, 0)
	}
	s.MeanRange, s.MeanSoftening = stretch.Range, stretch.Softening
	out.AddPicture(name, estimate, stretch, j.Depth)
}

func addSD(out *folder.Folder, s *folder.Summary, sd *imageio.Image, reach imageio.Shape) {
	sd = picture.Projection(sd, reach.Planes)
	stretch := s.Curve.ForWidths(sd, max(reach.Rows, reach.Cols))
	s.SDRange, s.SDSoftening = stretch.Range, stretch.Softening
	out.AddPicture("sd", sd, stretch, 8)
}

// reach returns how far from the frame, along each axis, a pixel is uncertain because some of its light was not observed.
func (j *Spec) reach(psf *imageio.Image) imageio.Shape {
	if j.Boundary == blur.Periodic {
		return imageio.Shape{}
	}
	size := picture.ShapeOf(psf)
	return imageio.Shape{Planes: size.Planes / 2, Rows: size.Rows / 2, Cols: size.Cols / 2}
}
