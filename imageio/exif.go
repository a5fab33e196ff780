package imageio

import (
	"example.com/carom/imageio/internal/storage"
	"example.com/carom/imageio/internal/tiff"
)

// exifSignature precedes the Exif block of a JPEG, and of some PNGs.
const exifSignature = "Exif\x00\x00"

// upright is the orientation of an image that needs no turning.
const upright = tiff.Upright

// exifOrientation reads an Exif block. If that is damaged, the image is upright, as in viewers.
func (s source) exifOrientation(offset, length int64) int {
	if head, _ := s.Bytes(offset, int64(len(exifSignature))); string(head) == exifSignature {
		offset, length = offset+int64(len(head)), length-int64(len(head))
	}
	return tiff.Orientation(storage.Section(s, offset, max(0, length)))
}

func transposes(orientation int) bool { return orientation > 4 && orientation <= 8 }

// oriented returns the shape once it is upright.
func (s Shape) oriented(orientation int) Shape {
	if transposes(orientation) {
		s.Rows, s.Cols = s.Cols, s.Rows
	}
	return s
}

// orient turns an image upright, by the value of its orientation tag.
func (m *Image) orient(orientation int) *Image {
	if orientation < 2 || orientation > 8 {
		return m
	}
	shape, transposed := m.shape().oriented(orientation), transposes(orientation)
	turned, turn := newImage(shape, m.Depth), (orientation-1)%4
	for c, channel := range turned.Channels {
		channel.Apply(func(i, j int, _ float64) float64 {
			if turn >= 2 {
				i = shape.Rows - 1 - i
			}
			if turn == 1 || turn == 2 {
				j = shape.Cols - 1 - j
			}
			if transposed {
				i, j = j, i
			}
			return m.Channels[c].At(i, j)
		}, channel)
	}
	return turned
}
