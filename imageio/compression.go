package imageio

import (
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

// unpack returns the first rows of a segment.
func (r *raster) unpack(segment, rows int) ([]byte, error) {
	packed, err := r.bytes(r.offsets[segment], r.counts[segment])
	if err != nil {
		return nil, err
	}
	if r.value(tagFillOrder, 1) == 2 {
		for k, b := range packed {
			packed[k] = bits.Reverse8(b)
		}
	}
	size := rows * r.rowBytes()
	var stream io.Reader = bytes.NewReader(packed)
	switch r.compression {
	case compressionNone:
	case compressionPackBits:
		stream = bytes.NewReader(unpackBits(packed, size))
	case compressionLZW:
		stream = lzw.NewReader(stream, lzw.MSB, 8)
	case compressionDeflate, compressionOldDeflate:
		stream, err = zlib.NewReader(stream)
	case compressionGroup3, compressionGroup4:
		format := map[int]ccitt.SubFormat{compressionGroup3: ccitt.Group3, compressionGroup4: ccitt.Group4}[r.compression]
		stream = ccitt.NewReader(stream, ccitt.MSB, format, r.cols, rows, &ccitt.Options{Invert: true})
	case compressionZstd:
		var decoder *zstd.Decoder
		if decoder, err = zstd.NewReader(stream, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<27)); err == nil {
			defer decoder.Close()
			stream = decoder
		}
	case compressionJPEG:
		return r.unpackJPEG(packed, rows)
	default:
		return nil, fmt.Errorf("its compression (%d) is not supported: save it with LZW, Deflate or none", r.compression)
	}
	var data []byte
	if err == nil { // memory grows only with what the stream really holds
		data, err = io.ReadAll(io.LimitReader(stream, int64(size)))
	}
	if err != nil {
		return nil, damaged(err)
	}
	if len(data) < size {
		return nil, errCutOff
	}
	return data, nil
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
		return nil, damaged(err)
	}
	if r.bits != 8 || r.interleaved != channelsOf(config.ColorModel) || config.Width != r.cols ||
		config.Height < rows || config.Height > r.rows {
		return nil, errors.New("its JPEG data do not match its tags")
	}
	picture, err := jpeg.Decode(bytes.NewReader(packed))
	if err != nil {
		return nil, damaged(err)
	}
	var data []byte
	for at := range rows * r.cols {
		c := color.RGBAModel.Convert(picture.At(at%r.cols, at/r.cols)).(color.RGBA)
		if stored, ok := picture.(*image.YCbCr); ok && r.photometric == rgb { // the tag overrules the JPEG's guess
			y := stored.YCbCrAt(at%r.cols, at/r.cols)
			c = color.RGBA{R: y.Y, G: y.Cb, B: y.Cr}
		}
		data = append(data, []byte{c.R, c.G, c.B}[:r.interleaved]...)
	}
	return data, nil
}
