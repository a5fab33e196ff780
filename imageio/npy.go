package imageio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"example.com/carom/internal/npy"
)

var (
	npyType  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([a-zA-Z])(\d*)`)
	npyOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\sL,]*)\)`)
)

type npyHeader struct {
	sample  sampleType
	fortran bool
	shape   []int
	data    int64 // where the samples begin
}

func readNPYHeader(s source) (h npyHeader, err error) {
	start, err := s.bytes(0, 12)
	if err != nil {
		return h, err
	}
	offset, length := int64(10), int64(binary.LittleEndian.Uint16(start[8:]))
	if start[6] > 1 {
		offset, length = 12, int64(binary.LittleEndian.Uint32(start[8:]))
	}
	raw, err := s.bytes(offset, min(length, 1<<16))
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
			return h, fmt.Errorf("it has an axis of length %s, above the limit of %d pixels", field, mostPixels)
		}
		h.shape = append(h.shape, int(n))
	}
	h.sample, err = npySampleType(kind[1], kind[2], kind[3])
	return h, err
}

func npySampleType(order, kind, size string) (sampleType, error) {
	t, known := sampleType{order: binary.LittleEndian}, false
	t.kind, known = map[string]sampleKind{"b": unsigned, "u": unsigned, "i": signed, "f": float}[kind]
	t.size, _ = strconv.Atoi(size)
	if order == ">" {
		t.order = binary.BigEndian
	}
	if !known || !t.valid() {
		return t, fmt.Errorf("its type %s%s is not a real number of up to 8 bytes: save it with astype(float)", kind, size)
	}
	return t, nil
}

// axes reads the shape as frames, rows, columns and channels. A last axis of up to 4 is channels.
func (h npyHeader) axes() ([4]int, error) {
	switch s := h.shape; {
	case len(s) == 2:
		return [4]int{1, s[0], s[1], 1}, nil
	case len(s) == 3 && s[2] <= 4:
		return [4]int{1, s[0], s[1], s[2]}, nil
	case len(s) == 3:
		return [4]int{s[0], s[1], s[2], 1}, nil
	case len(s) == 4 && s[3] <= 4:
		return [4]int(s), nil
	}
	return [4]int{}, fmt.Errorf("it is a %d-dimensional array of shape %v, and an image needs rows and columns: reshape it",
		len(h.shape), h.shape)
}

func decodeNPY(s source) (*Image, error) {
	h, err := readNPYHeader(s)
	if err != nil {
		return nil, err
	}
	axes, err := h.axes()
	if err != nil {
		return nil, err
	}
	frames, layers, shape := axes[0], 1, Shape{axes[1], axes[2], axes[3]}
	switch {
	case frames == 0 || shape.Channels == 0:
		return nil, Shape{}.check()
	case shape.Channels == 2 || shape.Channels == 4 && s.Extra == ExtraPages:
		layers, shape.Channels = shape.Channels, 1
	case shape.Channels == 4 && s.Extra == ExtraIgnore:
		shape.Channels = 3
	}
	page, err := s.page(frames * layers)
	if err != nil {
		return nil, err
	}
	if err := s.admit(shape, float64(frames*layers*h.sample.size)); err != nil {
		return nil, err
	}
	m := newImage(shape, h.sample.depth())
	if err := h.read(s, m, axes, page/layers, page%layers); err != nil {
		return nil, err
	}
	if shape.Channels == 4 && s.Extra != ExtraOpacity && !m.endsInOpacity() {
		return nil, ErrExtraChannels
	}
	return m, nil
}

// read fills m with the channels of a frame, from a first one on.
func (h npyHeader) read(s source, m *Image, axes [4]int, frame, firstChannel int) error {
	count := axes[1] * axes[2] * axes[3]
	fastestFirst, offset := []int{3, 2, 1}, h.data+int64(frame*count*h.sample.size)
	at := [4]int{frame}
	if h.fortran { // the frames are interleaved, so all of them must be passed over
		fastestFirst, offset, count, at[0] = []int{0, 1, 2, 3}, h.data, count*axes[0], 0
	}
	return s.scan(h.sample, offset, count, func(bits uint64) {
		if c := at[3] - firstChannel; at[0] == frame && c >= 0 && c < len(m.Channels) {
			m.values(c)[at[1]*axes[2]+at[2]] = h.sample.value(bits)
		}
		for _, axis := range fastestFirst {
			at[axis]++
			if at[axis] < axes[axis] {
				break
			}
			at[axis] = 0
		}
	})
}

// WriteNPY writes float64s of shape (rows, columns), or (rows, columns, 3).
func WriteNPY(w io.Writer, m *Image) error {
	if err := m.check(); err != nil {
		return err
	}
	rows, cols := m.Dims()
	shape := []int{rows, cols}
	if len(m.Channels) > 1 {
		shape = append(shape, len(m.Channels))
	}
	return npy.Write(w, shape, m.interleaved)
}
