package job

import (
	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
)

// addScene adds the PNG of the mean or the mode, and settles the curve of all the run's pictures.
func (j *Job) addScene(out *folder.Folder, s *folder.Summary, name string, scene *imageio.Image) {
	volume := scene.Planes > 1
	scene = folder.Projection(scene, 0)
	stored := *j.Gamma.Encode(scene)
	stored.Metadata, scene = j.Metadata, &stored
	if s.Curve = j.Curve; s.Curve == "" && j.Gamma.Bends() { // it was made to be looked at as it is
		s.Curve = folder.Linear
	} else if s.Curve == "" {
		s.Curve = folder.CurveFor(scene)
	}
	stretch := folder.Stretch{Range: folder.OwnScale(scene)}
	if j.Gamma.Bends() && j.Depth == 0 {
		stretch.Range = folder.Range{0, j.Gamma.White}
	}
	// A scientific camera seldom fills its 16 bits. A picture under the plain model keeps the file's scale, as it always has.
	if j.Curve == "" && j.Depth == 16 && !j.Gamma.Bends() && (j.Positive || volume) {
		if peak := folder.Span(scene, 0)[1]; peak > 0 && peak < stretch.Range[1]/4 {
			stretch.Range[1] = peak
		}
	}
	if s.Curve == folder.Asinh {
		stretch = folder.AsinhStretch(scene, 0)
	}
	s.MeanRange, s.MeanSoftening = stretch.Range, stretch.Softening
	out.AddPicture(name, scene, stretch, j.Depth)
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
