package imageio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"example.com/carom/internal/npy"
)

// mostPixels is the most pixels in an image, 16384×16384.
const mostPixels = 1 << 28

// A Shape is the size of an image, with any channel of opacity counted in.
type Shape struct{ Rows, Cols, Channels int }

// Options says how to read. The zero value is ready to use.
type Options struct {
	// Page picks an image from a stack, counting from 1. With 0, a stack is an error.
	Page int
	// Admit, if set, may refuse an image by its header, before room is made for it.
	Admit func(Shape) error
	// Labels, if set, says how much of a matrix as text is row and column numbers. If it
	// is nil they are found, and a matrix that leaves them in doubt gives a *LabelError.
	Labels *Labels
	// Extra says what a TIFF's or an array's channels beyond the colours are.
	Extra Extra
	// Stored keeps a TIFF's numbers from its palette, its calibration, and being inverted if white is zero.
	Stored bool
}

// A StackError is returned for a file of several images when Options.Page is 0.
type StackError struct{ Pages int }

func (e *StackError) Error() string { return fmt.Sprintf("it is a stack of %d images", e.Pages) }

var errCutOff = errors.New("it is cut off before the end of its data: copy or save it again")

// A source is a file that is being read.
type source struct {
	*io.SectionReader
	Options
}

type format struct {
	name       string
	signatures []string
	decode     func(source) (*Image, error)
}

var formats = []format{
	{"PNG", []string{"\x89PNG\r\n\x1a\n"}, decodePNG},
	{"JPEG", []string{"\xff\xd8\xff"}, decodeJPEG},
	{"TIFF", []string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, decodeTIFF},
	{"FITS", []string{"SIMPLE  ="}, decodeFITS},
	{"an archive", []string{"\x1f\x8b", "PK\x03\x04"}, func(source) (*Image, error) {
		return nil, errors.New("it must be unpacked first: a spreadsheet should be saved as CSV")
	}},
	{".npy", []string{npy.Magic}, decodeNPY},
}

// Read reads PNG, JPEG, TIFF, FITS, .npy or a matrix as text, which it recognises
// by content. docs/inputs.md lists what it takes of each.
func Read(path string, options Options) (*Image, error) {
	m, err := read(path, options)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return m, nil
}

func read(path string, options Options) (*Image, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	return Decode(f, info.Size(), options)
}

// Decode is Read, for the size bytes of r.
func Decode(r io.ReaderAt, size int64, options Options) (*Image, error) {
	if size == 0 {
		return nil, errors.New("it is empty")
	}
	s := source{io.NewSectionReader(r, 0, size), options}
	head, err := s.bytes(0, min(size, 16))
	if err != nil {
		return nil, err
	}
	for _, f := range formats {
		for _, signature := range f.signatures {
			if bytes.HasPrefix(head, []byte(signature)) {
				return s.decode(f)
			}
		}
	}
	return decodeText(s)
}

func (s source) decode(f format) (*Image, error) {
	m, err := f.decode(s)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errCutOff
	}
	if err == nil {
		err = m.finish()
	}
	if err != nil {
		return nil, fmt.Errorf("as %s, %w", f.name, err)
	}
	return m, nil
}

// holds reports whether the file has n bytes from an offset on.
func (s source) holds(offset, n int64) bool {
	return offset >= 0 && n >= 0 && offset <= s.Size() && n <= s.Size()-offset
}

func (s source) bytes(offset, n int64) ([]byte, error) {
	if !s.holds(offset, n) {
		return nil, errCutOff
	}
	b := make([]byte, n)
	_, err := io.ReadFull(io.NewSectionReader(s, offset, n), b)
	return b, err
}

// page returns the index of the image to read, of so many.
func (o Options) page(pages int) (int, error) {
	switch {
	case o.Page == 0 && pages > 1:
		return 0, &StackError{pages}
	case o.Page < 0 || o.Page > pages:
		return 0, fmt.Errorf("it has no page %d: its pages run from 1 to %d", o.Page, pages)
	}
	return max(0, o.Page-1), nil
}

func (s Shape) check() error {
	switch {
	case s.Rows < 1 || s.Cols < 1:
		return fmt.Errorf("it has no pixels: its size is %d×%d", s.Rows, s.Cols)
	case s.Rows > mostPixels/s.Cols:
		return fmt.Errorf("it is %d×%d, above the limit of %d pixels: crop it", s.Rows, s.Cols, mostPixels)
	}
	return nil
}

// admit checks a shape before room is made for it. leastBytes is how little of the
// file a sample can take up, so that a short file cannot ask for much memory.
func (s source) admit(shape Shape, leastBytes float64) error {
	if err := shape.check(); err != nil {
		return err
	}
	if float64(shape.Rows*shape.Cols)*float64(shape.Channels)*leastBytes > float64(s.Size()) {
		return errCutOff
	}
	if s.Admit != nil {
		return s.Admit(shape)
	}
	return nil
}
