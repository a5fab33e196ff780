package tiff

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"io"
	"math/bits"
	"slices"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/image/ccitt"
	"golang.org/x/image/tiff/lzw"

	"example.com/carom/imageio/internal/storage"
)

// Values of tagCompression.
const (
	compressionNone       = 1
	compressionGroup3     = 3
	compressionGroup4     = 4
	compressionLZW        = 5
	compressionJPEG       = 7
	compressionDeflate    = 8
	compressionPackBits   = 32773
	compressionOldDeflate = 32946
	compressionLZMA       = 34925
	compressionZstd       = 50000
)

// leastBytes returns how little of the file a byte of samples can take up.
func (r *raster) leastBytes() float64 {
	const bestRatio = 1 << 15 // Zstandard's
	if r.compression == compressionNone && !r.tiled {
		return 1
	}
	return 1.0 / bestRatio
}

// unpack returns a segment of so many rows, from a first one on.
func (r *raster) unpack(segment, first, rows int) (io.ReadCloser, error) {
	offset, count, skip := r.offsets[segment], r.counts[segment], int64(first)*int64(r.rowBytes())
	if r.compression == compressionNone {
		offset, count, skip = offset+skip, max(0, count-skip), 0
	}
	var packed io.Reader = bufio.NewReaderSize(io.NewSectionReader(r, offset, count), int(min(count, 1<<16)))
	if r.value(tagFillOrder, 1) == 2 {
		packed = bitReverser{packed}
	}
	stream, err := r.decompress(packed, rows)
	if err != nil {
		return nil, err
	}
	if _, err := io.CopyN(io.Discard, stream, skip); err != nil {
		stream.Close()
		return nil, storage.Damaged(err)
	}
	return stream, nil
}

// mostWindow limits the memory that a stream's header can ask for.
const mostWindow = 1 << 27

func (r *raster) decompress(packed io.Reader, rows int) (io.ReadCloser, error) {
	switch r.compression {
	case compressionNone:
		return io.NopCloser(packed), nil
	case compressionLZW:
		return lzw.NewReader(packed, lzw.MSB, 8), nil
	case compressionDeflate, compressionOldDeflate:
		stream, err := zlib.NewReader(packed)
		return stream, storage.Damaged(err)
	case compressionGroup3, compressionGroup4:
		format := map[int]ccitt.SubFormat{compressionGroup3: ccitt.Group3, compressionGroup4: ccitt.Group4}[r.compression]
		return io.NopCloser(ccitt.NewReader(packed, ccitt.MSB, format, r.cols, rows, &ccitt.Options{Invert: true})), nil
	case compressionZstd:
		decoder, err := zstd.NewReader(packed, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(mostWindow))
		if err != nil {
			return nil, storage.Damaged(err)
		}
		return decoder.IOReadCloser(), nil
	case compressionLZMA:
		stream, err := unpackXZ(packed, int64(rows)*int64(r.rowBytes()))
		return io.NopCloser(stream), err
	case compressionPackBits, compressionJPEG:
		data, err := io.ReadAll(packed)
		if err == nil && r.compression == compressionJPEG {
			data, err = r.unpackJPEG(data, rows)
		} else {
			data = unpackBits(data, rows*r.rowBytes())
		}
		return io.NopCloser(bytes.NewReader(data)), err
	}
	return nil, fmt.Errorf("its compression (%d) is not supported: save it with LZW, Deflate or none", r.compression)
}

// A bitReverser reads bytes whose lowest bit comes first.
type bitReverser struct{ io.Reader }

func (r bitReverser) Read(b []byte) (int, error) {
	n, err := r.Reader.Read(b)
	for k := range b[:n] {
		b[k] = bits.Reverse8(b[k])
	}
	return n, err
}

// unpackBits decodes PackBits, until it has size bytes or no more input.
func unpackBits(packed []byte, size int) (data []byte) {
	for len(packed) >= 2 && len(data) < size {
		switch n := int(int8(packed[0])); {
		case n >= 0:
			run := min(n+1, len(packed)-1)
			data, packed = append(data, packed[1:1+run]...), packed[1+run:]
		case n > -128:
			data, packed = append(data, bytes.Repeat(packed[1:2], 1-n)...), packed[2:]
		default:
			packed = packed[1:]
		}
	}
	return data
}

func (r *raster) unpackJPEG(packed []byte, rows int) ([]byte, error) {
	if tables := r.raw(tagJPEGTables, 1<<16); len(tables) > 4 && len(packed) > 2 {
		packed = slices.Concat(tables[:len(tables)-2], packed[2:]) // without the one's end and the other's start
	}
	config, err := jpeg.DecodeConfig(bytes.NewReader(packed))
	if err != nil {
		return nil, storage.Damaged(err)
	}
	channels := 3
	if config.ColorModel == color.GrayModel {
		channels = 1
	}
	if r.bits != 8 || r.interleaved != channels || config.Width != r.cols ||
		config.Height < rows || config.Height > r.rows || config.Height > storage.MostPixels/r.cols {
		return nil, errors.New("its JPEG data do not match its tags")
	}
	picture, err := jpeg.Decode(bytes.NewReader(packed))
	if err != nil {
		return nil, storage.Damaged(err)
	}
	if stored, ok := picture.(*image.YCbCr); ok {
		toRGB := color.YCbCrToRGB
		if r.photometric == rgb { // the tag overrules the JPEG's guess
			toRGB = func(r, g, b uint8) (_, _, _ uint8) { return r, g, b }
		}
		picture = storage.InterpolateChroma(stored, toRGB)
	}
	var data []byte
	for at := range rows * r.cols {
		c := color.RGBAModel.Convert(picture.At(at%r.cols, at/r.cols)).(color.RGBA)
		data = append(data, []byte{c.R, c.G, c.B}[:r.interleaved]...)
	}
	return data, nil
}
