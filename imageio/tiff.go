package imageio

import (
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

func (p tiffPage) open(voxel Voxel) (*page, error) {
	r, err := newRaster(p)
	if err != nil {
		return nil, err
	}
	orientation := p.value(tagOrientation, upright)
	if transposes(orientation) {
		voxel.Width, voxel.Height = voxel.Height, voxel.Width
	}
	opened := &page{
		shape: r.shape.oriented(orientation), opacity: r.shape.Channels > r.colours(),
		leastBytes: r.leastBytes() * float64(r.bits*r.shape.Channels) / 8,
		metadata: func() Metadata {
			return Metadata{Voxel: voxel}.withProfile(p.raw(tagProfile, mostProfileBytes+1))
		},
	}
	if opened.shape.Channels = min(r.shape.Channels, r.colours()); r.usesPalette() {
		opened.shape.Channels = 3
	}
	if !opened.opacity && p.mask == nil && orientation == upright {
		opened.reach = partOfPage
	}
	opened.read = func(b Box) (*Image, error) {
		if orientation != upright {
			b = r.shape.whole()
		}
		m, err := r.read(b)
		if err == nil {
			m, err = r.interpret(m)
		}
		if err == nil && p.mask != nil {
			err = hideMasked(m, p.mask)
		}
		if err != nil {
			return nil, err
		}
		return m.orient(orientation), p.err
	}
	return opened, p.err
}

// hideMasked applies a transparency mask of the image's size.
func hideMasked(m *Image, mask *directory) error {
	r, err := newRaster(tiffPage{directory: mask})
	if err != nil {
		return err
	}
	opacity, err := r.read(r.shape.whole())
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
	}
	return fmt.Errorf("its colour space (photometric %d) is not supported: save it as grey or RGB", r.photometric)
}

// read returns the stored samples, with NaN for the value that GDAL declares to be no data.
func (r *raster) read(b Box) (*Image, error) {
	m := newImage(b.shape(r.shape.Channels), 0)
	isNoData := r.noData()
	if isNoData != nil {
		m.fill(math.NaN()) // for the segments that are left out
	}
	for segment := range r.offsets {
		if err := r.readSegment(m, b, segment); err != nil {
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
