package imageio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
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
	if err := s.admit(r.shape, r.leastBytes()*float64(r.bits)/8); err != nil {
		return nil, err
	}
	m, err := r.read()
	if err != nil {
		return nil, err
	}
	if m, err = r.interpret(m); err != nil {
		return nil, err
	}
	if page.mask != nil {
		err = hideMasked(m, page.mask)
	}
	return m.orient(page.value(tagOrientation, upright)), cmp.Or(err, page.err)
}

// hideMasked applies a transparency mask of the image's size.
func hideMasked(m *Image, mask *directory) error {
	r, err := newRaster(tiffPage{directory: mask})
	if err != nil {
		return err
	}
	opacity, err := r.read()
	if err != nil {
		return err
	}
	return m.hideTransparent(opacity.values(0))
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
		return 0, ErrExtraChannels
	}
	return r.colours() + 1, nil
}

func (r *raster) checkColourSpace() error {
	switch p := r.photometric; {
	case p <= rgb, p == palette && r.kind == unsigned && r.bits <= 16,
		p == yCbCr && r.compression == compressionJPEG, p == transparencyMask && r.isMask():
		return nil
	case p == colourFilterArray || p == linearRaw:
		return errors.New("it is a camera's raw file: develop it into a linear TIFF, with dcraw -4 -T for example")
	}
	return fmt.Errorf("its colour space (photometric %d) is not supported: save it as grey or RGB", r.photometric)
}

// read returns the stored samples, with NaN for the value that GDAL declares to be no data.
func (r *raster) read() (*Image, error) {
	m := newImage(r.shape, 0)
	isNoData := r.noData()
	if isNoData != nil {
		m.fill(math.NaN()) // for the segments that are left out
	}
	for segment := range r.offsets {
		if err := r.readSegment(m, segment); err != nil {
			return nil, err
		}
	}
	if isNoData != nil {
		for c := range min(len(m.Channels), r.colours()) {
			m.change(c, func(x float64) float64 {
				if isNoData(x) {
					return math.NaN()
				}
				return x
			})
		}
	}
	return m, r.err
}
