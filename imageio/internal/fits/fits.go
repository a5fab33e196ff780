// Package fits reads the images of a FITS file, plain or compressed in tiles, and writes cubes of floats.
//
// The reference is the FITS Standard, version 4.0.
package fits

import (
	"errors"
	"fmt"
	"sync"

	"example.com/carom/imageio/internal/storage"
	"example.com/carom/internal/fitsheader"
)

// Signature begins every file.
const Signature = "SIMPLE  ="

// Options says how to read.
type Options struct {
	// Section stands for the whole of each image.
	Section fitsheader.Section
	// Volume says that planes are wanted.
	Volume bool
}

// An Entry is one of a file's images, primary or extension.
type Entry struct {
	Names []string
	// Lengths are those of the section, the fastest axis first. If it does not fit this image, there are none, and Open says so.
	Lengths []int
	// Colour is true if the last axis is red, green and blue.
	Colour bool
	Open   func() (*Image, error)
}

// List returns a file's images.
func List(s storage.File, options Options) (entries []Entry, _ error) {
	var inherited fitsheader.Header
	offset := int64(0)
	for number := range mostHDUs {
		h, err := readHDU(s, offset)
		if err != nil {
			return nil, err
		}
		if number == 0 && len(h.axes) == 0 {
			inherited = h.Header
		}
		if h.isImage() {
			entries = append(entries, options.entry(h, number, offset, inherited))
		}
		offset = h.data + (h.size+fitsheader.BlockSize-1)/fitsheader.BlockSize*fitsheader.BlockSize
		if next, _ := s.Bytes(offset, 8); string(next) != "XTENSION" {
			if len(entries) == 0 {
				return nil, errors.New("it holds no image with rows and columns")
			}
			return entries, nil
		}
	}
	return nil, fmt.Errorf("it has over %d extensions: copy out the one that you need", mostHDUs)
}

func (o Options) entry(h *hdu, number int, offset int64, inherited fitsheader.Header) Entry {
	file := h.File // the header is read again if it is needed, so that not all are held
	e := Entry{Names: h.names(number), Open: sync.OnceValues(func() (*Image, error) { return o.open(file, offset, inherited) })}
	if _, lengths, err := o.Section.Within(h.axes); err == nil {
		e.Lengths, e.Colour = lengths, h.isColour(o.Volume)
	}
	return e
}
