package tiff

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"math"

	"example.com/carom/imageio/internal/storage"
)

// Values of tagPhotometric.
const (
	whiteIsZero       = 0
	blackIsZero       = 1
	rgb               = 2
	palette           = 3
	transparencyMask  = 4
	yCbCr             = 6
	colourFilterArray = 32803
	linearRaw         = 34892
)

// Values of tagExtraSamples. Any other is plain opacity.
const (
	unspecified   = 0
	premultiplied = 1
)

// A Page is one flat image, as it is stored.
type Page struct {
	// Channels is 1 or 3.
	Rows, Cols, Channels int
	// Orientation says how to turn it, as in Exif.
	Orientation int
	// Opacity is true if a further channel is held while it is read, and Masked if another directory hides pixels.
	Opacity, Masked bool
	// LeastBytes is how little of the file a pixel can take up.
	LeastBytes float64

	raster *raster
}

func (p storedPage) open() (*Page, error) {
	r, err := newRaster(p)
	if err != nil {
		return nil, err
	}
	opened := &Page{
		Rows: r.shape.Rows, Cols: r.shape.Cols, Channels: min(r.wanted, r.colours()), Orientation: p.value(tagOrientation, Upright),
		Opacity: r.wanted > r.colours(), Masked: p.mask != nil, LeastBytes: r.leastBytes() * float64(r.bits*r.wanted) / 8, raster: r,
	}
	if r.usesPalette() {
		opened.Channels = 3
	}
	return opened, p.err
}

// Profile returns up to so many bytes of the ICC profile.
func (p *Page) Profile(most int) []byte { return p.raster.raw(tagProfile, most) }

// Read returns the brightness in a part of the page, which must be the whole if that has opacity or is masked.
// The depth is 8 or 16 for unsigned integers of up to so many bits, and otherwise 0.
func (p *Page) Read(part image.Rectangle) (m storage.Channels, depth int, err error) {
	r := p.raster
	if m, err = r.read(part); err == nil {
		m, depth, err = r.interpret(m)
	}
	if err == nil && p.Masked {
		err = hideMasked(m, r.mask)
	}
	return m, depth, cmp.Or(err, r.err)
}

// hideMasked applies a transparency mask of the image's size.
func hideMasked(m storage.Channels, mask *directory) error {
	r, err := newRaster(storedPage{directory: mask})
	if err != nil {
		return err
	}
	opacity, err := r.read(image.Rect(0, 0, r.shape.Cols, r.shape.Rows))
	if err != nil {
		return err
	}
	return m.HideTransparent(opacity[0])
}

// colours returns how many of a pixel's samples its colour space takes.
func (d *directory) colours() int {
	if photometric := d.value(tagPhotometric, blackIsZero); photometric == rgb || photometric == yCbCr {
		return 3
	}
	return 1
}

// channels returns how many of a pixel's samples to read.
func (r *raster) channels() (int, error) {
	if err := r.checkColourSpace(); err != nil {
		return 0, err
	}
	switch extra := r.samples - r.colours(); {
	case extra < 0:
		return 0, errors.New("it has too few samples a pixel for its colour space")
	case r.layers() > 1:
		return 1, nil
	case extra == 0 || r.Extra == ExtraIgnore:
		return r.colours(), nil
	case extra > 1 && r.Extra != ExtraOpacity:
		return 0, storage.ErrExtraChannels
	}
	return r.colours() + 1, nil
}

func (r *raster) checkColourSpace() error {
	switch p := r.photometric; {
	case p <= rgb, p == palette && r.kind == storage.Unsigned && r.bits <= 16,
		p == yCbCr && r.compression == compressionJPEG, p == transparencyMask && r.isMask():
		return nil
	}
	return fmt.Errorf("its colour space (photometric %d) is not supported: save it as grey or RGB", r.photometric)
}

// read returns the stored samples, with NaN for the value that GDAL declares to be no data.
func (r *raster) read(b image.Rectangle) (storage.Channels, error) {
	isNoData, blank := r.noData(), 0.0 // for the segments that are left out
	if isNoData != nil {
		blank = math.NaN()
	}
	m := storage.NewChannels(r.wanted, b.Dx()*b.Dy(), blank)
	for segment := range r.offsets {
		if err := r.readSegment(m, b, segment); err != nil {
			return nil, err
		}
	}
	if isNoData != nil {
		for c := range min(len(m), r.colours()) {
			m.Change(c, func(x float64) float64 {
				if isNoData(x) {
					return math.NaN()
				}
				return x
			})
		}
	}
	return m, r.err
}
