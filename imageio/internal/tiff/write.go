package tiff

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
)

// A Stack describes a file of 32-bit floats without compression, as ImageJ writes it.
type Stack struct {
	Planes, Rows, Cols, Channels int
	// Width, Height and Depth are the voxel's in a Unit, or zero.
	Width, Height, Depth float64
	Unit                 string
}

// software follows the first eight bytes of a file.
const software = "Carom\x00"

// Write writes the file around the values that pixels gives: little-endian, by plane, channel, row and column.
func (s Stack) Write(w io.Writer, pixels func(*bufio.Writer) error) error {
	le := binary.LittleEndian
	// The file is the values that the directories point to, the first directory, all the pixels, and the other directories.
	head := append([]byte("II*\x00\x00\x00\x00\x00"), software...)
	l := layout{shape: s, resolutions: int64(len(head))}
	for _, size := range []float64{s.Width, s.Height} {
		pixels, units := perUnit(size)
		head = le.AppendUint32(le.AppendUint32(head, pixels), units)
	}
	notes := s.imageJNotes() + "\x00"
	l.notes, l.notesLength = int64(len(head)), int64(len(notes))
	head = append(append(head, notes...), make([]byte, len(notes)%2)...)
	le.PutUint32(head[4:], uint32(len(head)))
	l.pixels = int64(len(head) + len(l.directory(0, 0)))
	if l.pixels+l.pageBytes() > math.MaxInt32 {
		return errors.New("a plane is too large for a TIFF, at over 2 GiB")
	}
	pages, step := int64(s.Planes*s.Channels), int64(len(l.directory(1, 0)))
	others, listed := l.pixels+pages*l.pageBytes(), pages
	if others+pages*step > math.MaxUint32 {
		listed = 1
	}
	directory := func(page int64) []byte {
		if page == listed-1 {
			return l.directory(page, 0)
		}
		return l.directory(page, others+page*step)
	}

	b := bufio.NewWriter(w) // it keeps its first error for Flush
	b.Write(append(head, directory(0)...))
	if err := pixels(b); err != nil {
		return err
	}
	for page := int64(1); page < listed; page++ {
		b.Write(directory(page))
	}
	return b.Flush()
}

func (s Stack) imageJNotes() string {
	notes := "ImageJ=1.11a\n" // the oldest version that ImageJ takes as its own
	if pages := s.Planes * s.Channels; pages > 1 {
		notes += fmt.Sprintf("images=%d\n", pages)
	}
	if s.Channels > 1 {
		notes += fmt.Sprintf("channels=%d\nhyperstack=true\nmode=composite\n%s=rgb\n", s.Channels, colourNote)
	}
	if s.Planes > 1 {
		notes += fmt.Sprintf("slices=%d\n", s.Planes)
	}
	if s.Width > 0 && s.Unit != "" {
		if s.Unit == "µm" || s.Unit == "μm" {
			s.Unit = "um"
		}
		notes += fmt.Sprintf("unit=%s\n", escape(s.Unit))
	}
	if s.Depth > 0 {
		notes += fmt.Sprintf("spacing=%v\n", s.Depth)
	} else if s.Width > 0 && s.Planes > 1 {
		notes += depthNote + "=unknown\n"
	}
	return notes
}

// A layout is the offsets of the parts of a file that is being written.
type layout struct {
	shape                                   Stack
	resolutions, notes, notesLength, pixels int64
}

func (l layout) pageBytes() int64 { return 4 * int64(l.shape.Rows) * int64(l.shape.Cols) }

func (l layout) directory(page, next int64) []byte {
	const noUnit, floats = 1, 3
	le, b := binary.LittleEndian, []byte{0, 0}
	add := func(tag, kind uint16, count, value int64) {
		le.PutUint16(b, le.Uint16(b)+1)
		b = le.AppendUint16(le.AppendUint16(b, tag), kind)
		b = le.AppendUint32(le.AppendUint32(b, uint32(count)), uint32(value))
	}
	add(tagWidth, typeLong, 1, int64(l.shape.Cols))
	add(tagLength, typeLong, 1, int64(l.shape.Rows))
	add(tagBitsPerSample, typeShort, 1, 32)
	add(tagCompression, typeShort, 1, compressionNone)
	add(tagPhotometric, typeShort, 1, blackIsZero)
	if page == 0 {
		add(tagDescription, typeText, l.notesLength, l.notes)
	}
	add(tagStripOffsets, typeLong, 1, l.pixels+page*l.pageBytes())
	add(tagSamplesPerPixel, typeShort, 1, 1)
	add(tagRowsPerStrip, typeLong, 1, int64(l.shape.Rows))
	add(tagStripByteCounts, typeLong, 1, l.pageBytes())
	add(tagXResolution, typeRational, 1, l.resolutions)
	add(tagYResolution, typeRational, 1, l.resolutions+8)
	add(tagResolutionUnit, typeShort, 1, noUnit)
	add(tagSoftware, typeText, int64(len(software)), 8)
	add(tagSampleFormat, typeShort, 1, floats)
	return le.AppendUint32(b, uint32(next))
}

// perUnit returns how many pixels of a size span how many units: the best such fraction that a TIFF can hold.
func perUnit(size float64) (pixels, units uint32) {
	// These are the convergents of the size's continued fraction.
	p, q, earlierP, earlierQ := 1.0, 0.0, 0.0, 1.0
	for rest := size; rest > 0 && p/q != size; rest = 1 / (rest - math.Floor(rest)) {
		nextP, nextQ := math.Floor(rest)*p+earlierP, math.Floor(rest)*q+earlierQ
		if !(max(nextP, nextQ) <= math.MaxInt32) {
			break
		}
		p, q, earlierP, earlierQ = nextP, nextQ, p, q
	}
	if p == 0 || q == 0 {
		return 1, 1
	}
	return uint32(q), uint32(p)
}
