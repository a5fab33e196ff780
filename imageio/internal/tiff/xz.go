package tiff

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/ulikunitz/xz/lzma"

	"example.com/carom/imageio/internal/storage"
)

var errXZ = errors.New("its LZMA data are damaged, or of a kind that is not supported: save it with LZW, Deflate or none")

// unpackXZ reads the one block of an xz stream, of so many bytes once it is unpacked. The headers are read here because
// libtiff adds a delta filter, which the library lacks, and because they could ask for a window of 4 GiB.
func unpackXZ(packed io.Reader, size int64) (io.Reader, error) {
	const signature, streamHeader, deltaFilter, lzma2Filter = "\xfd7zXZ\x00", 12, 0x03, 0x21
	head := make([]byte, streamHeader+1)
	if _, err := io.ReadFull(packed, head); err != nil || !bytes.HasPrefix(head, []byte(signature)) || head[streamHeader] == 0 {
		return nil, errXZ
	}
	block := make([]byte, 4*int(head[streamHeader])+3)
	if _, err := io.ReadFull(packed, block); err != nil {
		return nil, storage.ErrCutOff
	}
	flags, fields := block[0], bytes.NewReader(block[1:])
	for range flags>>6&1 + flags>>7 { // its sizes, packed and not
		_, _ = binary.ReadUvarint(fields) // if they are cut off, so are the filters
	}
	filters := make([]byte, 3*(flags&3+1)) // each has its number, a 1, and one byte of settings
	if _, err := io.ReadFull(fields, filters); err != nil {
		return nil, errXZ
	}
	distance := 0
	if len(filters) == 6 && filters[0] == deltaFilter {
		distance, filters = int(filters[2])+1, filters[3:]
	}
	if len(filters) != 3 || filters[0] != lzma2Filter || filters[2] > 40 {
		return nil, errXZ
	}
	window := min(int64(2|filters[2]&1)<<(filters[2]/2+11), size, mostWindow)
	stream, err := lzma.Reader2Config{DictCap: int(max(window, lzma.MinDictCap))}.NewReader2(packed)
	if err != nil || distance == 0 {
		return stream, storage.Damaged(err)
	}
	return &deltaReader{Reader: stream, distance: uint8(distance)}, nil
}

// A deltaReader adds to each byte the one that lies some distance before it, of up to 256.
type deltaReader struct {
	io.Reader
	history      [256]byte
	at, distance uint8
}

func (r *deltaReader) Read(b []byte) (int, error) {
	n, err := r.Reader.Read(b)
	for k := range b[:n] {
		b[k] += r.history[r.at-r.distance]
		r.history[r.at] = b[k]
		r.at++
	}
	return n, err
}
