package imageio

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/carom/imageio/internal/storage"
	"example.com/carom/internal/npy"
)

var (
	npyType  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([a-zA-Z])(\d*)`)
	npyOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\sL,]*)\)`)
)

type npyHeader struct {
	sample  storage.Sample
	fortran bool
	shape   []int
	data    int64 // where the samples begin
}

func readNPYHeader(s source) (h npyHeader, err error) {
	start, err := s.Bytes(0, 12)
	if err != nil {
		return h, err
	}
	offset, length := int64(10), int64(binary.LittleEndian.Uint16(start[8:]))
	if start[6] > 1 {
		offset, length = 12, int64(binary.LittleEndian.Uint32(start[8:]))
	}
	raw, err := s.Bytes(offset, min(length, 1<<16))
	if err != nil {
		return h, err
	}
	text := string(raw)
	kind := npyType.FindStringSubmatch(text)
	order := npyOrder.FindStringSubmatch(text)
	shape := npyShape.FindStringSubmatch(text)
	if kind == nil || order == nil || shape == nil {
		return h, errors.New("its header does not describe a plain array of numbers")
	}
	h = npyHeader{fortran: order[1] == "True", data: offset + length}
	for _, field := range strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		n, err := strconv.ParseInt(field, 10, 32)
		if err != nil {
			return h, fmt.Errorf("it has an axis of length %s, above the limit of %d pixels", field, storage.MostPixels)
		}
		h.shape = append(h.shape, int(n))
	}
	h.sample, err = npySampleType(kind[1], kind[2], kind[3])
	return h, err
}

func npySampleType(order, kind, size string) (storage.Sample, error) {
	t, known := storage.Sample{Order: binary.LittleEndian}, false
	t.Kind, known = map[string]storage.Kind{"b": storage.Unsigned, "u": storage.Unsigned, "i": storage.Signed, "f": storage.Float}[kind]
	t.Size, _ = strconv.Atoi(size)
	if order == ">" {
		t.Order = binary.BigEndian
	}
	if !known || !t.Valid() {
		return t, fmt.Errorf("its type %s%s is not a real number of up to 8 bytes: save it with astype(float)", kind, size)
	}
	return t, nil
}

// The axes of an array, in NumPy's order. One that it lacks has a length of 1.
const (
	npyOuter = iota // channels or timepoints
	npyPlanes
	npyRows
	npyCols
	npyColours
	npyAxes
)

// axes places the shape among npyAxes. A last axis of up to 4 is colours, unless that would flatten a volume.
func (h npyHeader) axes(volume bool) ([npyAxes]int, error) {
	switch s := h.shape; {
	case len(s) == 2:
		return [...]int{1, 1, s[0], s[1], 1}, nil
	case len(s) == 3 && s[2] <= 4 && !volume:
		return [...]int{1, 1, s[0], s[1], s[2]}, nil
	case len(s) == 3:
		return [...]int{1, s[0], s[1], s[2], 1}, nil
	case len(s) == 4 && s[3] <= 4:
		return [...]int{1, s[0], s[1], s[2], s[3]}, nil
	case len(s) == 4:
		return [...]int{s[0], s[1], s[2], s[3], 1}, nil
	}
	return [npyAxes]int{}, fmt.Errorf("it is a %d-dimensional array of shape %v, and an image needs rows and columns: reshape it",
		len(h.shape), h.shape)
}

// steps returns how many samples lie between neighbours along each axis.
func (h npyHeader) steps(lengths [npyAxes]int) (steps [npyAxes]int64) {
	step := int64(1)
	for k := range steps {
		if !h.fortran {
			k = npyAxes - 1 - k
		}
		steps[k], step = step, step*int64(lengths[k])
	}
	return steps
}

func openNPY(s source) ([]dataset, error) {
	h, err := readNPYHeader(s)
	if err != nil {
		return nil, err
	}
	lengths, err := h.axes(s.Volume)
	if err != nil {
		return nil, err
	}
	shape, layers := Shape{Rows: lengths[npyRows], Cols: lengths[npyCols], Channels: lengths[npyColours]}, 1
	switch size := product(lengths[:]) * float64(h.sample.Size); {
	case size == 0:
		return nil, Shape{}.check()
	case size > float64(s.Size()-h.data):
		return nil, cmp.Or(shape.check(), storage.ErrCutOff)
	case shape.Channels == 2 || shape.Channels == 4 && (s.Extra == ExtraPages || s.Extra == ExtraAuto && s.Channel > 0):
		layers, shape.Channels = shape.Channels, 1
	case shape.Channels == 4 && s.Extra == ExtraIgnore:
		shape.Channels = 3
	}
	steps, planes := h.steps(lengths), lengths[npyPlanes]
	axes := []axis{{channelAxis, layers}, {planeAxis, planes}, {s.outerAxis(), lengths[npyOuter]}}
	return []dataset{{axes: axes, open: func(n int) (*page, error) {
		first := int64(n%layers)*steps[npyColours] + int64(n/layers%planes)*steps[npyPlanes] + int64(n/layers/planes)*steps[npyOuter]
		return npyPage(shape, array{
			source: s, sample: h.sample, offset: h.data + first*int64(h.sample.Size),
			plane: steps[npyPlanes], row: steps[npyRows], col: steps[npyCols], channel: steps[npyColours],
		}), nil
	}}}, nil
}

func npyPage(stored Shape, a array) *page {
	p := &page{shape: stored, reach: partOfStack, opacity: stored.Channels == 4}
	if p.opacity {
		p.shape.Channels, p.reach = 3, wholePage
	}
	p.read = func(b Box) (*Image, error) {
		m, err := a.read(b, stored.Channels, a.sample.Value)
		if err == nil && p.opacity && a.Extra != ExtraOpacity && !m.allValues().EndsInOpacity() {
			err = ErrExtraChannels
		}
		if err != nil {
			return nil, err
		}
		return m, m.applyOpacity()
	}
	return p
}

// WriteNPY writes float64s of shape (rows, columns). A stack has its planes before those, and colour a 3 after them.
func WriteNPY(w io.Writer, m *Image) error { return writeWhole(w, m, Stack.WriteNPY) }

// WriteNPY writes the same file as the function of that name would of the whole image.
func (s Stack) WriteNPY(w io.Writer) error {
	if err := s.check(); err != nil {
		return err
	}
	shape := []int{s.Shape.Rows, s.Shape.Cols}
	if s.Shape.Planes > 1 {
		shape = slices.Insert(shape, 0, s.Shape.Planes)
	}
	if s.Shape.Channels > 1 {
		shape = append(shape, s.Shape.Channels)
	}
	var failure error
	err := npy.Write(w, shape, func(yield func(float64) bool) {
		failure = s.eachPlane(func(m *Image) error {
			for x := range m.interleaved {
				if !yield(x) {
					return io.ErrShortWrite
				}
			}
			return nil
		})
	})
	return cmp.Or(err, failure)
}
