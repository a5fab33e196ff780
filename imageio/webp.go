package imageio

import (
	"encoding/binary"
	"errors"
	"image"
	"io"
	"math"

	"golang.org/x/image/webp"

	"example.com/carom/imageio/internal/storage"
)

func openWebP(s source) ([]dataset, error) {
	if !s.HasAt(8, "WEBP") {
		return nil, errNotText
	}
	if length, _ := s.Bytes(4, 4); !s.Holds(8, int64(binary.LittleEndian.Uint32(length))) { // the orientation comes last
		return nil, storage.ErrCutOff
	}
	if _, _, animated := s.webpChunk("ANIM"); animated {
		return nil, errors.New("it is an animation: take a frame out, with webpmux -get frame 1 for example")
	}
	orientation := upright
	if offset, length, ok := s.webpChunk("EXIF"); ok {
		orientation = s.exifOrientation(offset, length)
	}
	// A level picture of any size takes a few bytes.
	return s.openPicture(codec{webp.DecodeConfig, decodeWebP, 0}, orientation, s.webpMetadata)
}

// webpChunk finds the content of the first chunk with a name.
func (s source) webpChunk(name string) (offset, length int64, ok bool) {
	const firstChunk, headBytes = 12, 8
	for at := int64(firstChunk); ; at += headBytes + length + length%2 {
		head, err := s.Bytes(at, headBytes)
		if err != nil {
			return 0, 0, false
		}
		if length = int64(binary.LittleEndian.Uint32(head[4:])); string(head[:4]) == name {
			return at + headBytes, length, true
		}
	}
}

func (s source) webpMetadata() Metadata {
	_, _, lossy := s.webpChunk("VP8 ")
	offset, length, _ := s.webpChunk("ICCP")
	profile, _ := s.Bytes(offset, min(length, mostProfileBytes+1))
	return Metadata{Encoded: lossy}.withProfile(profile)
}

// decodeWebP converts a lossy picture's colours itself, as package image would take them for a JPEG's.
func decodeWebP(r io.Reader) (image.Image, error) {
	picture, err := webp.Decode(r)
	if err != nil {
		return nil, err
	}
	switch stored := picture.(type) {
	case *image.YCbCr:
		return storage.InterpolateChroma(stored, studioToRGB), nil
	case *image.NYCbCrA:
		m := (*image.NRGBA)(storage.InterpolateChroma(&stored.YCbCr, studioToRGB))
		for at := range len(m.Pix) / 4 {
			m.Pix[4*at+3] = stored.A[stored.AOffset(at%m.Rect.Dx(), at/m.Rect.Dx())]
		}
		return m, nil
	}
	return picture, nil
}

// studioToRGB is the conversion of ITU-R BT.601, in which luma runs from 16 to 235 and chroma from 16 to 240.
func studioToRGB(y, cb, cr uint8) (r, g, b uint8) {
	const kr, kb = 0.299, 0.114 // the shares of red and blue in the luma
	luma := (float64(y) - 16) / 219
	red, blue := luma+2*(1-kr)*(float64(cr)-128)/224, luma+2*(1-kb)*(float64(cb)-128)/224
	level := func(x float64) uint8 { return uint8(math.Round(255 * max(0, min(1, x)))) }
	return level(red), level((luma - kr*red - kb*blue) / (1 - kr - kb)), level(blue)
}
