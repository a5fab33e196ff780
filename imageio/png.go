package imageio

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"math"
	"slices"

	"example.com/carom/imageio/internal/storage"
)

// deflateRatio is the most that Deflate can shrink data by.
const deflateRatio = 1032

func openPNG(s source) ([]dataset, error) {
	orientation := upright
	if offset, length, ok := s.pngChunk("eXIf"); ok {
		orientation = s.exifOrientation(offset, length)
	}
	p, err := s.picturePage(codec{png.DecodeConfig, png.Decode, 1.0 / (8 * deflateRatio)}, orientation, s.pngMetadata)
	if err != nil {
		return nil, err
	}
	if rows, ok := s.pngRows(); ok && orientation == upright {
		whole := p.read
		p.reach, p.read = partOfPage, func(b Box) (*Image, error) {
			if b == p.shape.whole() {
				return whole(b)
			}
			m, err := rows.read(s, b, p.shape.Channels)
			if err != nil {
				return nil, storage.Damaged(err)
			}
			return m, nil
		}
	}
	return lone(p), nil
}

// pngChunk finds the content of the first chunk with a name.
func (s source) pngChunk(name string) (offset, length int64, ok bool) {
	const firstChunk, headBytes, checksumBytes = 8, 8, 4
	for at := int64(firstChunk); ; at += headBytes + length + checksumBytes {
		head, err := s.Bytes(at, headBytes)
		if err != nil || string(head[4:]) == "IEND" {
			return 0, 0, false
		}
		if length = int64(binary.BigEndian.Uint32(head)); string(head[4:]) == name {
			return at + headBytes, length, true
		}
	}
}

func (s source) pngMetadata() (m Metadata) {
	content := func(name string) []byte {
		offset, length, _ := s.pngChunk(name)
		b, _ := s.Bytes(offset, min(length, mostProfileBytes))
		return b
	}
	m.Encoded = len(content("sRGB")) > 0
	if gamma := content("gAMA"); len(gamma) == 4 { // about 1/2.2 is the older way to say sRGB
		m.Encoded = m.Encoded || math.Abs(float64(binary.BigEndian.Uint32(gamma))/1e5-1/2.2) < 0.02
	}
	_, packed, _ := bytes.Cut(content("iCCP"), []byte{0, 0}) // after the name and the method
	stream, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return m
	}
	profile, err := io.ReadAll(io.LimitReader(stream, mostProfileBytes+1))
	if err != nil {
		return m
	}
	return m.withProfile(profile)
}

// colourChunk returns the chunk that says what the values of so many channels mean, or nil.
func (m Metadata) colourChunk(channels int) []byte {
	var body bytes.Buffer
	switch {
	case iccProfile(m.Profile).suits(channels):
		body.WriteString("iCCPICC profile\x00\x00")
		z := zlib.NewWriter(&body) // which cannot fail on a buffer
		z.Write(m.Profile)
		z.Close()
	case m.Encoded:
		body.WriteString("sRGB\x00")
	default:
		return nil
	}
	chunk := append(binary.BigEndian.AppendUint32(nil, uint32(body.Len()-4)), body.Bytes()...)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(body.Bytes()))
}

// WritePNG writes an image of Depth 8 or 16. It rounds values and clips them to
// that range, and makes missing pixels transparent. It keeps the colour profile.
func WritePNG(w io.Writer, m *Image) error {
	if err := m.check(); err != nil {
		return err
	}
	if m.Depth != 8 && m.Depth != 16 {
		return fmt.Errorf("a PNG has a depth of 8 or 16 bits, not %d", m.Depth)
	}
	if m.Planes > 1 {
		return errors.New("a PNG cannot hold a stack")
	}
	rows, cols := m.Dims()
	grey := len(m.Channels) == 1 && !iccProfile(m.Metadata.Profile).suits(3)
	for i := 0; grey && i < rows; i++ {
		grey = !slices.ContainsFunc(m.Channels[0].RawRowView(i), math.IsNaN)
	}
	bounds, samples := image.Rect(0, 0, cols, rows), map[bool]int{true: 1, false: 4}[grey]
	pix := m.pixels(samples)
	stride := len(pix) / rows
	var picture image.Image
	switch {
	case grey && m.Depth == 8:
		picture = &image.Gray{Pix: pix, Stride: stride, Rect: bounds}
	case grey:
		picture = &image.Gray16{Pix: pix, Stride: stride, Rect: bounds}
	case m.Depth == 8:
		picture = &image.NRGBA{Pix: pix, Stride: stride, Rect: bounds}
	default:
		picture = &image.NRGBA64{Pix: pix, Stride: stride, Rect: bounds}
	}
	var file bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&file, picture); err != nil {
		return err
	}
	const afterHeader = 33
	chunk := m.Metadata.colourChunk(map[bool]int{true: 1, false: 3}[grey])
	_, err := w.Write(slices.Insert(file.Bytes(), afterHeader, chunk...))
	return err
}

// pixels lays the image out as package image does, with one sample for grey, or four for the colours and the opacity.
func (m *Image) pixels(samples int) []byte {
	rows, cols := m.Dims()
	size, top := m.Depth/8, float64(int(1)<<m.Depth-1)
	pixel := samples * size
	pix := bytes.Repeat([]byte{0xff}, rows*cols*pixel)
	for i := range rows {
		for c := range min(samples, 3) {
			for j, x := range m.Channels[c%len(m.Channels)].RawRowView(i) {
				own := pix[(i*cols+j)*pixel:][:pixel]
				if math.IsNaN(x) {
					x = 0
					clear(own[pixel-size:])
				}
				level := uint16(max(0, min(top, x)) + 0.5)
				own[c*size] = byte(level >> 8)
				own[c*size+size-1] = byte(level)
			}
		}
	}
	return pix
}
