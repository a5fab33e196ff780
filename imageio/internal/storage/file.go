// Package storage has what the readers of all image formats share: a file's bytes, the types of its samples, and their channels.
package storage

import (
	"errors"
	"fmt"
	"io"
	"strings"
)

// ErrCutOff is returned for a file that ends too soon.
var ErrCutOff = errors.New("it is cut off before the end of its data: copy or save it again")

// Damaged explains a decoder's error, if there is one.
func Damaged(err error) error {
	if err == nil {
		return nil
	}
	if text := err.Error(); strings.Contains(text, "not enough pixel data") || strings.Contains(text, "EOF") ||
		strings.Contains(text, "short Huffman data") {
		return ErrCutOff
	}
	return fmt.Errorf("it cannot be decoded (%w): save it again", err)
}

// A File is read at offsets that it gives itself, which are therefore checked.
type File struct{ *io.SectionReader }

// Section returns n bytes of r, from an offset on, as a file.
func Section(r io.ReaderAt, offset, n int64) File { return File{io.NewSectionReader(r, offset, n)} }

// Holds reports whether the file has n bytes from an offset on.
func (f File) Holds(offset, n int64) bool {
	return offset >= 0 && n >= 0 && offset <= f.Size() && n <= f.Size()-offset
}

// Bytes returns n bytes from an offset on.
func (f File) Bytes(offset, n int64) ([]byte, error) {
	if !f.Holds(offset, n) {
		return nil, ErrCutOff
	}
	b := make([]byte, n)
	_, err := io.ReadFull(io.NewSectionReader(f, offset, n), b)
	return b, err
}

// HasAt reports whether the file has some bytes at an offset.
func (f File) HasAt(offset int64, signature string) bool {
	b, _ := f.Bytes(offset, int64(len(signature)))
	return string(b) == signature
}
