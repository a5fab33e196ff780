package imageio

import (
	"encoding/binary"
	"image"
	"image/color"
	"image/jpeg"
	"io"
	"iter"
	"slices"

	"example.com/carom/imageio/internal/storage"
)

const jpegExif, jpegProfile = 0xe1, 0xe2

func openJPEG(s source) ([]dataset, error) {
	orientation := upright
	for offset, length := range s.jpegSegments(jpegExif, exifSignature) {
		orientation = s.exifOrientation(offset, length)
		break
	}
	// Each block of 64 pixels takes at least a bit.
	return s.openPicture(codec{jpeg.DecodeConfig, decodeJPEG, 1.0 / (8 * 64)}, orientation, s.jpegMetadata)
}

func decodeJPEG(r io.Reader) (image.Image, error) {
	picture, err := jpeg.Decode(r)
	if stored, ok := picture.(*image.YCbCr); ok {
		return storage.InterpolateChroma(stored, color.YCbCrToRGB), err
	}
	return picture, err
}

// jpegSegments yields the offset and the length of what follows a signature, in the segments with a marker.
func (s source) jpegSegments(marker byte, signature string) iter.Seq2[int64, int64] {
	const fill, startOfScan = 0xff, 0xda
	return func(yield func(int64, int64) bool) {
		for at := int64(2); ; {
			head, err := s.Bytes(at, int64(4+len(signature)))
			if err != nil || head[0] != 0xff || head[1] == startOfScan {
				return
			}
			if head[1] == fill {
				at++
				continue
			}
			start, end := at+int64(len(head)), at+2+int64(binary.BigEndian.Uint16(head[2:]))
			if head[1] == marker && string(head[4:]) == signature && !yield(start, end-start) {
				return
			}
			at = end
		}
	}
}

func (s source) jpegMetadata() Metadata {
	var parts [256][]byte // each begins with its number and their count
	for offset, length := range s.jpegSegments(jpegProfile, "ICC_PROFILE\x00") {
		if part, _ := s.Bytes(offset, length); len(part) > 2 {
			parts[part[0]] = part[2:]
		}
	}
	return Metadata{Encoded: true}.withProfile(slices.Concat(parts[:]...))
}
