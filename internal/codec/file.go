package codec

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"

	"example.com/carom/internal/atomicfile"
)

// A FileKind is a file format: a magic string, a version of two bytes, two that are 1 if the content
// is packed and otherwise 0, the content, and a CRC-32C of all that.
type FileKind struct {
	Magic   string
	Version uint32 // which is written; earlier ones are read too
	Noun    string // for errors
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// packedFlag is that 1, where the four bytes are one number.
const packedFlag = 1 << 16

// Write replaces a file atomically. Packing loses nothing, and takes longer than writing does.
func (k FileKind) Write(path string, packed bool, content func(*Codec)) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		sum := crc32.New(castagnoli)
		summed := io.MultiWriter(w, sum)
		version, newCodec := k.Version, NewWriter
		if packed {
			version, newCodec = version|packedFlag, newPacker
		}
		if _, err := summed.Write(binary.LittleEndian.AppendUint32([]byte(k.Magic), version)); err != nil {
			return err
		}
		c := newCodec(summed)
		if content(c); packed && c.err == nil {
			c.err = c.packer.Close()
		}
		if c.Err() != nil {
			return c.Err()
		}
		return binary.Write(w, binary.LittleEndian, sum.Sum32())
	})
}

// Read checks the whole of a file before it gives any of it to content, whose own error it returns as it is.
func (k FileKind) Read(path string, content func(*Codec) error) error {
	f, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("cannot read the %s: %w", k.Noun, err)
	}
	defer f.Close()
	c, err := k.open(f)
	if err == nil {
		if err := content(c); err != nil {
			return err
		}
		err = c.Err()
	}
	if err != nil {
		return fmt.Errorf("cannot use the %s %s: %w", k.Noun, path, err)
	}
	return nil
}

func (k FileKind) open(f *os.File) (*Codec, error) {
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	head, end := make([]byte, len(k.Magic)+4), info.Size()-4
	if _, err := f.ReadAt(head, 0); err != nil || end < int64(len(head)) || string(head[:len(k.Magic)]) != k.Magic {
		return nil, errors.New("it is damaged, or not such a file: restore it from a copy, or start again")
	}
	sum, stored := crc32.New(castagnoli), make([]byte, 4)
	if _, err := io.CopyBuffer(sum, io.NewSectionReader(f, 0, end), make([]byte, 1<<20)); err != nil {
		return nil, err
	}
	if _, err := f.ReadAt(stored, end); err != nil || binary.LittleEndian.Uint32(stored) != sum.Sum32() {
		return nil, errors.New("it is damaged, as its checksum shows: restore it from a copy, or start again")
	}
	version, newCodec := binary.LittleEndian.Uint32(head[len(k.Magic):]), NewReader
	if version&packedFlag != 0 {
		version, newCodec = version&^packedFlag, newUnpacker
	}
	if version < 1 || version > k.Version {
		return nil, fmt.Errorf("it has format %d, and this program reads up to format %d: use a newer one", version, k.Version)
	}
	size := end - int64(len(head))
	c := newCodec(bufio.NewReaderSize(io.NewSectionReader(f, int64(len(head)), size), bufferSize), size)
	c.version = version
	return c, nil
}
