// Package npy reads and writes NumPy's array files as images.
package npy

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/carom/imageio/internal/storage"
	"example.com/carom/internal/ndarray"
)

// Signature begins every file.
const Signature = ndarray.Magic

var (
	typeField  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([a-zA-Z])(\d*)`)
	orderField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\sL,]*)\)`)
)

type header struct {
	sample  storage.Sample
	fortran bool
	shape   []int
	data    int64 // where the samples begin
}

func readHeader(s storage.File) (h header, err error) {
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
	kind := typeField.FindStringSubmatch(text)
	order := orderField.FindStringSubmatch(text)
	shape := shapeField.FindStringSubmatch(text)
	if kind == nil || order == nil || shape == nil {
		return h, errors.New("its header does not describe a plain array of numbers")
	}
	h = header{fortran: order[1] == "True", data: offset + length}
	for _, field := range strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		n, err := strconv.ParseInt(field, 10, 32)
		if err != nil {
			return h, fmt.Errorf("it has an axis of length %s, above the limit of %d pixels", field, storage.MostPixels)
		}
		h.shape = append(h.shape, int(n))
	}
	h.sample, err = sampleType(kind[1], kind[2], kind[3])
	return h, err
}

func sampleType(order, kind, size string) (storage.Sample, error) {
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
	outer = iota // channels or timepoints
	planes
	rows
	cols
	colours
	axisCount
)

// axes places the shape among those. A last axis of up to 4 is colours, unless that would flatten a volume.
func (h header) axes(volume bool) ([axisCount]int, error) {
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
	return [axisCount]int{}, fmt.Errorf("it is a %d-dimensional array of shape %v, and an image needs rows and columns: reshape it",
		len(h.shape), h.shape)
}

// steps returns how many samples lie between neighbours along each axis.
func (h header) steps(lengths [axisCount]int) (steps [axisCount]int64) {
	step := int64(1)
	for k := range steps {
		if !h.fortran {
			k = axisCount - 1 - k
		}
		steps[k], step = step, step*int64(lengths[k])
	}
	return steps
}

// An Array has its axes in this order. Outer is channels or timepoints.
type Array struct {
	Outer, Planes, Rows, Cols, Colours int

	first     storage.Array
	outerStep int64
}

// Open reads the header, and checks that the file holds its samples.
func Open(file storage.File, volume bool) (*Array, error) {
	h, err := readHeader(file)
	if err != nil {
		return nil, err
	}
	lengths, err := h.axes(volume)
	if err != nil {
		return nil, err
	}
	switch size := storage.Product(lengths[:]) * float64(h.sample.Size); {
	case size == 0:
		return nil, storage.CheckSize(1, 0, 0)
	case size > float64(file.Size()-h.data):
		return nil, cmp.Or(storage.CheckSize(1, lengths[rows], lengths[cols]), storage.ErrCutOff)
	}
	steps := h.steps(lengths)
	return &Array{
		Outer: lengths[outer], Planes: lengths[planes], Rows: lengths[rows], Cols: lengths[cols], Colours: lengths[colours],
		outerStep: steps[outer], first: storage.Array{
			File: file, Sample: h.sample, Offset: h.data, Plane: steps[planes], Row: steps[rows], Col: steps[cols], Channel: steps[colours],
		},
	}, nil
}

// From returns the samples from one place on.
func (a *Array) From(outer, plane, colour int) storage.Array {
	rest := a.first
	rest.Offset += (int64(outer)*a.outerStep + int64(plane)*rest.Plane + int64(colour)*rest.Channel) * int64(rest.Sample.Size)
	return rest
}

// Write writes float64s, which come by plane, row, column and colour. Planes and colours have an axis only if there are several.
func Write(w io.Writer, planes, rows, cols, colours int, values iter.Seq[[]float64]) error {
	shape := []int{rows, cols}
	if planes > 1 {
		shape = slices.Insert(shape, 0, planes)
	}
	if colours > 1 {
		shape = append(shape, colours)
	}
	return ndarray.WriteRuns[float64](w, shape, values)
}
