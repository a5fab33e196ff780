package main

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
)

// readMaps reads those of some part of a picture, or of all if that is empty. follow says which image of a file is a map.
func (f *modelFlags) readMaps(j *job.Job, whole imageio.Shape, part box.Box, follow func(path string) readingFlags) error {
	for _, l := range f.levels(new(job.Spec)) {
		if l.file != "" {
			l.reading = follow(l.file)
			m, err := l.read(l.name, j.MapShape(l.name, whole), j.MapPart(l.name, part))
			if err != nil {
				return err
			}
			j.SetMap(l.name, m)
		}
	}
	return nil
}

// read returns a level's map, which is grey or has the shape's channels. A flat one serves every plane.
func (l level) read(name folder.MapName, want imageio.Shape, part box.Box) (*imageio.Image, error) {
	m, refusal, err := l.reading.asVolume(want.Planes > 1).readBeside(l.file, part, func(s imageio.Shape) error {
		if s.Rows != want.Rows || s.Cols != want.Cols || s.Planes > 1 && s.Planes != want.Planes {
			return fmt.Errorf("it is %s, and must be %s", folder.SizeText(s), folder.SizeText(want))
		}
		return nil
	})
	if m != nil && want.Channels == 1 && !part.Empty() && isGrey(m) { // as reading it whole would have found
		m.Channels = m.Channels[:1]
	}
	if m != nil && len(m.Channels) > want.Channels {
		refusal = errors.New("it is in colour, and the picture is grey")
	}
	switch {
	case refusal != nil:
		return nil, fmt.Errorf("the map of %s, %s: %w", name, l.file, refusal)
	case errors.Is(err, fs.ErrNotExist):
		return nil, usagef("--%s: must be a positive number or a map, and %s is not a file", name, l.file)
	case err != nil:
		return nil, fmt.Errorf("the map of %s must be one plain image, such as a .npy or 'FILE[NAME]': %w", name, err)
	}
	if !part.Empty() {
		want.Planes = part.Dz()
	}
	return inEveryPlane(m, want.Planes), nil
}

// inEveryPlane repeats a flat image, to make a stack.
func inEveryPlane(m *imageio.Image, planes int) *imageio.Image {
	if m.Planes > 1 || planes <= 1 {
		return m
	}
	rows, cols := m.Dims()
	stack := &imageio.Image{Planes: planes}
	for _, channel := range m.Channels {
		stack.Channels = append(stack.Channels, mat.NewDense(planes*rows, cols, slices.Repeat(channel.RawMatrix().Data, planes)))
	}
	return stack
}
