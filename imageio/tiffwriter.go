package imageio

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"
)

// WriteTIFF writes 32-bit floats, which ImageJ reads, without compression.
func WriteTIFF(w io.Writer, m *Image) error {
	if err := m.check(); err != nil {
		return err
	}
	rows, cols := m.Dims()
	samples, photometric := len(m.Channels), blackIsZero
	if samples == 3 {
		photometric = rgb
	}
	// The header, three arrays that the directory points to, and then the directory.
	const bitsAt, formatsAt, resolutionAt, directoryAt, dataAt = 8, 14, 20, 28, 256
	size := int64(rows) * int64(cols) * int64(samples) * 4
	if size+dataAt > math.MaxUint32 {
		return errors.New("the image is too large for a TIFF of 4 GiB")
	}
	bits, formats := 32, 3
	if samples > 1 {
		bits, formats = bitsAt, formatsAt
	}
	entries := [][4]int{
		{tagWidth, typeLong, 1, cols},
		{tagLength, typeLong, 1, rows},
		{tagBitsPerSample, typeShort, samples, bits},
		{tagCompression, typeShort, 1, compressionNone},
		{tagPhotometric, typeShort, 1, photometric},
		{tagStripOffsets, typeLong, 1, dataAt},
		{tagSamplesPerPixel, typeShort, 1, samples},
		{tagRowsPerStrip, typeLong, 1, rows},
		{tagStripByteCounts, typeLong, 1, int(size)},
		{tagXResolution, typeRational, 1, resolutionAt},
		{tagYResolution, typeRational, 1, resolutionAt},
		{tagResolutionUnit, typeShort, 1, 1},
		{tagSampleFormat, typeShort, samples, formats},
	}
	le, head := binary.LittleEndian, []byte("II")
	for _, short := range []uint16{42, directoryAt, 0, 32, 32, 32, 3, 3, 3, 1, 0, 1, 0, uint16(len(entries))} {
		head = le.AppendUint16(head, short)
	}
	for _, e := range entries {
		head = le.AppendUint16(le.AppendUint16(head, uint16(e[0])), uint16(e[1]))
		head = le.AppendUint32(le.AppendUint32(head, uint32(e[2])), uint32(e[3]))
	}
	b := bufio.NewWriter(w) // it keeps its first error for Flush
	b.Write(append(head, make([]byte, dataAt-len(head))...))
	for x := range m.interleaved {
		b.Write(le.AppendUint32(head[:0], math.Float32bits(float32(x))))
	}
	return b.Flush()
}
