package imageio

import (
	"encoding/binary"
	"image/jpeg"
)

func decodeJPEG(s source) (*Image, error) {
	// Each block of 64 pixels takes at least a bit.
	m, err := s.decodePicture(jpeg.DecodeConfig, jpeg.Decode, 1.0/(8*64))
	if err != nil {
		return nil, err
	}
	return m.orient(jpegOrientation(s)), nil
}

func jpegOrientation(s source) int {
	const fill, application1, startOfScan = 0xff, 0xe1, 0xda
	for at := int64(2); ; {
		head, err := s.bytes(at, int64(4+len(exifSignature)))
		if err != nil || head[0] != 0xff || head[1] == startOfScan {
			return upright
		}
		length := int64(binary.BigEndian.Uint16(head[2:]))
		switch {
		case head[1] == fill:
			at++
		case head[1] == application1 && string(head[4:]) == exifSignature:
			return s.exifOrientation(at+4, length-2)
		default:
			at += 2 + length
		}
	}
}
