package folder

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"example.com/carom/imageio"
	"example.com/carom/internal/ndarray"
	"example.com/carom/internal/picture"
)

// Writers are by a file's extension.
var Writers = map[string]func(io.Writer, *imageio.Image) error{
	".npy": imageio.WriteNPY, ".png": imageio.WritePNG,
	".tif": imageio.WriteTIFF, ".tiff": imageio.WriteTIFF,
	".fits": imageio.WriteFITS, ".fit": imageio.WriteFITS,
}

// AddArray adds an image's numbers as .npy, and under any other extensions.
func (f *Folder) AddArray(name string, m *imageio.Image, extensions ...string) {
	for _, extension := range append([]string{".npy"}, extensions...) {
		f.Add(name+extension, func(w io.Writer) error { return Writers[extension](w, m) })
	}
}

// AddStack is AddArray for an image that is not held whole.
func (f *Folder) AddStack(name string, s imageio.Stack, extensions ...string) {
	writers := map[string]func(io.Writer) error{".npy": s.WriteNPY, ".tif": s.WriteTIFF, ".fits": s.WriteFITS}
	for _, extension := range append([]string{".npy"}, extensions...) {
		f.Add(name+extension, writers[extension])
	}
}

// ReadArray reads the .npy that AddArray wrote, which must have so many planes.
func ReadArray(dir, name string, planes int) (*imageio.Image, error) {
	path := filepath.Join(dir, name+".npy")
	m, err := imageio.Read(path, imageio.Options{Volume: planes > 1})
	if err == nil && max(1, m.Planes) != max(1, planes) {
		return nil, fmt.Errorf("%s has %d planes, and should have %d", path, max(1, m.Planes), planes)
	}
	return m, err
}

// AddFloat32s adds a .npy of half the size, which has the channels one under another.
func (f *Folder) AddFloat32s(name string, m *imageio.Image) {
	rows, cols := m.Dims()
	f.Add(name+".npy", func(w io.Writer) error {
		return ndarray.WriteRuns[float32](w, []int{len(m.Channels) * rows, cols}, func(yield func([]float64) bool) {
			for line := range len(m.Channels) * rows {
				if !yield(m.Channels[line/rows].RawRowView(line % rows)) {
					return
				}
			}
		})
	})
}

// ReadFloat32s is the reverse of AddFloat32s.
func ReadFloat32s(dir, name string, channels int) (*imageio.Image, error) {
	all, err := ReadArray(dir, name, 0)
	if err != nil {
		return nil, err
	}
	lines, cols := all.Dims()
	if channels < 1 || lines%channels != 0 {
		return nil, fmt.Errorf("the %s.npy in %s is not that of its job: restore it from a copy", name, dir)
	}
	return picture.Image(imageio.Shape{Rows: lines / channels, Cols: cols, Channels: channels}, all.Channels[0].RawMatrix().Data), nil
}

// AddPicture adds a PNG of some depth, by default 16 bits.
func (f *Folder) AddPicture(name string, m *imageio.Image, s picture.Stretch, depth int) {
	f.Add(name+".png", func(w io.Writer) error { return imageio.WritePNG(w, s.Apply(m, cmp.Or(depth, 16))) })
}

// AddDraws adds draws.npy, which has the draws along a first axis, before those of the other arrays.
func (f *Folder) AddDraws(draws []*imageio.Image) {
	shape := picture.ShapeOf(draws[0])
	axes, pixels := []int{len(draws), shape.Rows, shape.Cols}, max(1, shape.Planes)*shape.Rows*shape.Cols
	if shape.Planes > 1 {
		axes = slices.Insert(axes, 1, shape.Planes)
	}
	if shape.Channels > 1 {
		axes = append(axes, shape.Channels)
	}
	f.Add("draws.npy", func(w io.Writer) error {
		return ndarray.WriteNPY(w, axes, func(yield func(float64) bool) {
			for _, draw := range draws {
				for pixel := range pixels {
					for _, channel := range draw.Channels {
						if !yield(channel.RawMatrix().Data[pixel]) {
							return
						}
					}
				}
			}
		})
	})
}
