package imageio

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"example.com/carom/imageio/internal/fits"
	"example.com/carom/imageio/internal/npy"
	"example.com/carom/imageio/internal/storage"
	"example.com/carom/internal/fitsheader"
)

// Options says how to read. The zero value is ready to use.
type Options struct {
	// Extension picks one of the named images of a FITS file or an OME-TIFF: by its name, as in "SCI" or
	// "SCI,2", or by its place from 0. A path may give it instead, as in "field.fits[SCI]".
	// A FITS file's path may also end in a section, as in "field.fits[SCI][3:20,5:14]", which then stands for the whole image.
	Extension string
	// Channel and Timepoint pick along those axes, counting from 1. A colour counts as a channel.
	Channel, Timepoint int
	// Page picks one of the images that those leave, counting from 1. With 0, a stack is an error.
	Page int
	// Volume reads all the planes instead. An array of three axes is then never colour.
	Volume bool
	// Box reads a part. The rest is not held in memory, but for a plane at a time of a JPEG, a WebP, a text, a PNG that is interlaced or has a palette,
	// or an image that is turned or, unless it is a PNG, has opacity, and for a compressed tile.
	// Equal colours stay three channels, so that all parts are alike.
	Box Box
	// Admit, if set, may refuse an image by its header, before room is made for it. It is given
	// the Box's shape, but with all the rows and columns if those must be held.
	Admit func(Shape) error
	// Labels, if set, says how much of a matrix as text is row and column numbers. If it
	// is nil they are found, and a matrix that leaves them in doubt gives a *LabelError.
	Labels *Labels
	// Extra says what a TIFF's or an array's channels beyond the colours are.
	Extra Extra
	// Stored keeps a TIFF's numbers from its palette, its calibration, and being inverted if white is zero.
	Stored bool
}

// A Header is what is known of an image without its numbers.
type Header struct {
	// Shape has one channel or three. Colours may yet turn out to be equal, and so be read as grey.
	Shape Shape
	// Metadata is as in an Image.
	Metadata Metadata
}

// A source is a file that is being read.
type source struct {
	storage.File
	Options
	// name is that of the file, without its folder, if it is known.
	name    string
	section fitsheader.Section
}

type format struct {
	name       string
	signatures []string
	open       func(source) ([]dataset, error)
}

var formats = []format{
	{"PNG", []string{"\x89PNG\r\n\x1a\n"}, openPNG},
	{"JPEG", []string{"\xff\xd8\xff"}, openJPEG},
	{"TIFF", []string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, openTIFF},
	{"FITS", []string{fits.Signature}, openFITS},
	{"WebP", []string{"RIFF"}, openWebP},
	{".npy", []string{npy.Signature}, openNPY},
}

// Read reads PNG, JPEG, WebP, TIFF, FITS, .npy or a matrix as text, which it recognises
// by content. docs/inputs.md lists what it takes of each.
func Read(path string, options Options) (*Image, error) {
	return fromFile(path, options, source.decode)
}

// ReadHeader describes the image that Read would return, which may be too large to hold. It does not call Admit.
func ReadHeader(path string, options Options) (Header, error) {
	return fromFile(path, options, func(s source) (h Header, _ error) {
		err := s.withSelection(func(s source, picked *selection) error {
			h = picked.header()
			return picked.checkLength(s)
		})
		return h, err
	})
}

func fromFile[T any](path string, options Options, decode func(source) (T, error)) (none T, err error) {
	defer func() {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		if err != nil {
			err = fmt.Errorf("cannot read %s: %w", path, err)
		}
	}()
	file, selector := fitsheader.SplitPath(path)
	options.Extension = cmp.Or(selector.Extension, options.Extension)
	f, err := os.Open(file)
	if err != nil {
		return none, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return none, err
	}
	if !info.Mode().IsRegular() {
		return none, cmp.Or(refuseZarr(file), errors.New("it is not a regular file"))
	}
	result, err := decode(source{storage.Section(f, 0, info.Size()), options, filepath.Base(file), selector.Section})
	if errors.Is(err, errNotText) {
		err = cmp.Or(refuseByName(file), err)
	}
	return result, err
}

// Decode is Read, for the size bytes of r.
func Decode(r io.ReaderAt, size int64, options Options) (*Image, error) {
	return source{File: storage.Section(r, 0, size), Options: options}.decode()
}

func (s source) decode() (m *Image, _ error) {
	err := s.withSelection(func(s source, picked *selection) (err error) {
		if err := picked.admit(s); err != nil {
			return err
		}
		m, err = picked.read()
		if err == nil {
			m.Metadata = picked.header().Metadata
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if s.Box == (Box{}) {
		m.mergeEqualColours()
	}
	return m, nil
}

// withSelection reads a file's headers, and names its format in any error.
func (s source) withSelection(use func(source, *selection) error) error {
	if s.Size() == 0 {
		return errors.New("it is empty")
	}
	s, err := s.unpacked()
	if err != nil {
		return err
	}
	f, err := s.format()
	if err != nil {
		return err
	}
	if s.section != "" && f.name != "FITS" {
		return fmt.Errorf("only a FITS file has sections: crop it, and leave [%s] out", s.section)
	}
	sets, err := f.open(s)
	var picked *selection
	if err == nil {
		picked, err = s.selectFrom(sets)
	}
	if err == nil {
		err = use(s, picked)
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = storage.ErrCutOff
	}
	if err != nil && !errors.Is(err, errNotText) {
		return fmt.Errorf("as %s, %w", f.name, err)
	}
	return err
}

// signatureBytes are enough to tell any format by.
const signatureBytes = 256

func (s source) format() (format, error) {
	head, err := s.Bytes(0, min(s.Size(), signatureBytes))
	if err := cmp.Or(err, refuseByContent(head)); err != nil {
		return format{}, err
	}
	for _, f := range formats {
		for _, signature := range f.signatures {
			if bytes.HasPrefix(head, []byte(signature)) {
				return f, nil
			}
		}
	}
	return format{name: "text", open: openText}, nil
}
