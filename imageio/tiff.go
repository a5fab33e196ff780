package imageio

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Values of tagPhotometric.
const (
	whiteIsZero = 0
	blackIsZero = 1
	rgb         = 2
	palette     = 3
	yCbCr       = 6
)

// A tiffPage is one image of a file. A directory can hold several: as samples that
// are neither colour nor opacity, or as frames that lie one after another.
type tiffPage struct {
	*directory
	sample, frame int
}

var (
	imageJFrames  = regexp.MustCompile(`(?s)^ImageJ=.*?\nimages=(\d{1,7})\n`)
	tifffileShape = regexp.MustCompile(`^\{.*"shape": \[([\d, ]+)\]`)
)

// frames returns how many images the description says that a lone directory stands for.
func (d *directory) frames() int {
	frames, description := 1.0, d.description()
	if match := imageJFrames.FindStringSubmatch(description); match != nil {
		frames, _ = strconv.ParseFloat(match[1], 64)
	}
	if match := tifffileShape.FindStringSubmatch(description); match != nil {
		for axis := range strings.SplitSeq(match[1], ", ") {
			length, _ := strconv.ParseFloat(axis, 64)
			frames *= length
		}
		frames /= max(1, float64(d.value(tagWidth, 1))*float64(d.value(tagLength, 1))*float64(d.value(tagSamplesPerPixel, 1)))
	}
	if !(frames >= 1) {
		return 1
	}
	return int(min(frames, 1<<24))
}

func (d *directory) description() string { return string(d.raw(tagDescription, 1024)) }

// layers returns how many of a pixel's samples are separate images.
func (d *directory) layers() int {
	opacity := d.value(tagExtraSamples, 0) != 0
	if samples := d.value(tagSamplesPerPixel, 1); d.value(tagPhotometric, blackIsZero) <= blackIsZero &&
		!(samples == 2 && opacity) {
		return max(1, samples)
	}
	return 1
}

// findPage passes over thumbnails and masks.
func findPage(c *container) (found tiffPage, err error) {
	pages, wanted, visited := 0, max(0, c.Page-1), map[int64]bool{}
	for offset := c.first; offset != 0 && !visited[offset]; {
		d, err := c.directory(offset)
		if err != nil {
			return found, err
		}
		visited[offset], offset = true, d.next
		if d.value(tagSubfileType, 0)&0b101 != 0 && (pages > 0 || d.next != 0) {
			continue
		}
		layers, frames := d.layers(), 1
		if len(visited) == 1 && d.next == 0 {
			frames = d.frames()
		}
		if k := wanted - pages; k >= 0 && k < layers*frames {
			found = tiffPage{d, k % layers, k / layers}
		}
		pages += layers * frames
	}
	if pages == 0 {
		return found, errors.New("it holds no image")
	}
	_, err = c.page(pages)
	return found, err
}

func decodeTIFF(s source) (*Image, error) {
	c, err := openContainer(s)
	if err != nil {
		return nil, err
	}
	page, err := findPage(c)
	if err != nil {
		return nil, err
	}
	r, err := newRaster(page)
	if err != nil {
		return nil, err
	}
	m := newImage(r.shape, 0)
	for segment := range r.offsets {
		if err := r.readSegment(m, segment); err != nil {
			return nil, err
		}
	}
	m = r.interpret(m).orient(page.value(tagOrientation, 1))
	return m, page.err
}

// channels returns how many of a pixel's samples to read.
func (r *raster) channels() (int, error) {
	colours := 1
	switch {
	case r.photometric == rgb || r.photometric == yCbCr && r.compression == compressionJPEG:
		colours = 3
	case r.photometric > palette || r.photometric == palette && (r.kind != unsigned || r.bits > 16):
		return 0, fmt.Errorf("its colour space (photometric %d) is not supported: save it as grey or RGB", r.photometric)
	}
	if r.samples < colours {
		return 0, errors.New("it has too few samples a pixel for its colour space")
	}
	if r.samples > colours && r.layers() == 1 && r.value(tagExtraSamples, 0) != 0 {
		return colours + 1, nil
	}
	return colours, nil
}

// interpret turns stored samples into brightness.
func (r *raster) interpret(m *Image) *Image {
	if r.kind != unsigned || r.bits > 16 {
		return m
	}
	m.Depth = (r.bits + 7) / 8 * 8
	// ImageJ's tables are only for display, and tifffile marks an array of booleans as white at zero.
	description, top := r.description(), float64(int(1)<<r.bits-1)
	literal := strings.HasPrefix(description, "ImageJ=") || r.bits == 1 && strings.HasPrefix(description, `{"shape"`)
	if r.photometric == palette && !literal {
		return r.lookUp(m)
	}
	for c := range m.Channels {
		for at, x := range m.values(c) {
			if r.photometric == whiteIsZero && !literal && c == 0 {
				x = top - x
			}
			if r.bits < 8 {
				x *= 255 / top
			}
			m.values(c)[at] = x
		}
	}
	return m
}

func (r *raster) lookUp(indices *Image) *Image {
	entries := 1 << r.bits
	table := r.list(tagColorMap, 3*entries)
	if len(table) < 3*entries {
		r.fail(errors.New("its palette is missing or short"))
		return indices
	}
	m := newImage(Shape{r.shape.Rows, r.shape.Cols, 3}, 8)
	for c := range m.Channels {
		for at, index := range indices.values(0) {
			m.values(c)[at] = float64(table[c*entries+int(index)] >> 8)
		}
	}
	m.Channels = append(m.Channels, indices.Channels[1:]...)
	return m
}
