package imageio

import (
	"encoding/binary"
	"image/jpeg"
	"io"
)

func decodeJPEG(s source) (*Image, error) {
	// Each block of 64 pixels takes at least a bit.
	m, err := s.decodePicture(jpeg.DecodeConfig, jpeg.Decode, 1.0/(8*64))
	if err != nil {
		return nil, err
	}
	return m.orient(exifOrientation(s)), nil
}

// exifOrientation returns 1, for upright, if the Exif block is absent or damaged, as viewers do.
func exifOrientation(s source) int {
	const fill, application1, startOfScan, signature = 0xff, 0xe1, 0xda, "Exif\x00\x00"
	for at := int64(2); ; {
		head, err := s.bytes(at, int64(4+len(signature)))
		if err != nil || head[0] != 0xff || head[1] == startOfScan {
			return 1
		}
		length := int64(binary.BigEndian.Uint16(head[2:]))
		switch {
		case head[1] == fill:
			at++
		case head[1] == application1 && string(head[4:]) == signature:
			c, err := openContainer(source{SectionReader: io.NewSectionReader(s, at+int64(len(head)), max(0, length-8))})
			if err != nil {
				return 1
			}
			d, err := c.directory(c.first)
			if err != nil {
				return 1
			}
			return d.value(tagOrientation, 1)
		default:
			at += 2 + length
		}
	}
}
