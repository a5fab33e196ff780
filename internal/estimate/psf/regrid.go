package psf

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
	"example.com/carom/internal/fitsheader"
)

const asIs = "add --psf-as-is if a file is wrong"

// rowOrder returns the order that a file states or that its format fixes. An array has none.
func rowOrder(path string, m imageio.Metadata) fitsheader.RowOrder {
	if slices.Contains([]string{".png", ".jpg", ".jpeg", ".tif", ".tiff", ".webp"}, strings.ToLower(filepath.Ext(path))) {
		return fitsheader.TopDown
	}
	return fitsheader.Header(m.Cards).RowOrder()
}

// turn puts a PSF's rows in the picture's order if the two are known to differ, and returns a doubt or "".
func turn(psf *imageio.Image, psfPath string, input imageio.Metadata, picturePath string) string {
	own, wanted := rowOrder(psfPath, psf.Metadata), rowOrder(picturePath, input)
	// A FITS file without the card is bottom-up by custom, but a cut-out often just lost it.
	unsure := fitsheader.Header(psf.Metadata.Cards).RowOrder() == fitsheader.TopDown && wanted == "" && input.BottomUp ||
		fitsheader.Header(input.Cards).RowOrder() == fitsheader.TopDown && own == "" && psf.Metadata.BottomUp
	if !unsure && (own == "" || wanted == "" || own == wanted) {
		return ""
	}
	const tolerance = 0.01 // of the peak, below which either way up gives the same picture
	turned, matters := make([]*mat.Dense, len(psf.Channels)), false
	for c, channel := range psf.Channels {
		turned[c] = upsideDown(channel, max(1, psf.Planes))
		var change mat.Dense
		change.Sub(turned[c], channel)
		matters = matters || mat.Max(&change) > tolerance*mat.Max(channel)
	}
	switch {
	case !matters:
		return ""
	case unsure:
		return "only one of the picture and the PSF states its ROWORDER, as TOP-DOWN, and both were taken to be stored that way: " +
			"if the other is BOTTOM-UP, as is usual in FITS, give it that card, and otherwise add --psf-as-is"
	}
	psf.Channels = turned
	return fmt.Sprintf("the PSF's ROWORDER is %s and the picture's is %s, so the PSF was turned upside down: %s", own, wanted, asIs)
}

func upsideDown(m *mat.Dense, planes int) *mat.Dense {
	lines, cols := m.Dims()
	turned, rows := mat.NewDense(lines, cols, nil), lines/planes
	for line := range lines {
		turned.SetRow(line-line%rows+rows-1-line%rows, m.RawRowView(line))
	}
	return turned
}

// StatedVoxel falls back on cards such as SECPIX, of which the results make no WCS.
func StatedVoxel(m imageio.Metadata) imageio.Voxel {
	cards := fitsheader.Header(m.Cards)
	if width := cards.PixelScale(1); m.Voxel.Width == 0 && width > 0 {
		return imageio.Voxel{Width: width, Height: cmp.Or(cards.PixelScale(2), width), Unit: "arcsec"}
	}
	return m.Voxel
}

// A scaling is the size of the results' voxel over the PSF's on each axis, and how that is known.
type scaling struct {
	scales [3]float64
	reason string
}

var sameScale = [3]float64{1, 1, 1}

// newScaling takes a scale for 1 if it is unknown, or within a file's rounding of that.
func newScaling(z, y, x float64, reason string) scaling {
	const tolerance = 0.01
	s := scaling{sameScale, reason}
	for axis, scale := range [3]float64{z, y, x} {
		if scale > 0 && !math.IsInf(scale, 1) && math.Abs(scale-1) > tolerance {
			s.scales[axis] = scale
		}
	}
	return s
}

// matchGrid takes the PSFs to the results' voxels. Sizes that both files state come before a factor of oversampling,
// which is over the detector's pixels, and a mosaic's may differ from those.
func (s *Set) matchGrid(psf, results imageio.Metadata, upsample int, deep bool) error {
	factor := fitsheader.Header(psf.Cards).Oversampling()
	wanted := float64(upsample) * cmp.Or(fitsheader.Header(results.Cards).Oversampling(), 1)
	byFactor := newScaling(1, factor/wanted, factor/wanted,
		fmt.Sprintf("the PSF's file states an oversampling of %.4g, and the results' is %.4g", factor, wanted))
	from, to := StatedVoxel(psf).In(results.Voxel.Unit), results.Voxel
	if from.Width == 0 || to.Width == 0 {
		return s.resample(byFactor)
	}
	if !deep {
		from.Depth = 0
	}
	bySize := newScaling(to.Depth/from.Depth, to.Height/from.Height, to.Width/from.Width,
		fmt.Sprintf("the PSF's file states pixels of %s, and the results' are %s", VoxelText(from, deep), VoxelText(to, deep)))
	if bySize.scales == sameScale && byFactor.scales != sameScale {
		s.doubt(byFactor.reason + ", but their pixels are stated to be of one size, so it was not resampled: " +
			"if that size is the detector's and not the PSF's own, remove it from the PSF's file, and otherwise add --psf-as-is")
	}
	return s.resample(bySize)
}

// resample also centres a PSF that lay between the pixels of a resampled axis, as most that are oversampled evenly do.
func (s *Set) resample(to scaling) (err error) {
	const mostScale = 64
	switch {
	case to.scales == sameScale:
		return nil
	case slices.Max(to.scales[:]) > mostScale || slices.Min(to.scales[:]) < 1.0/mostScale:
		return fmt.Errorf("%s, which is too far to resample: %s", to.reason, asIs)
	}
	for c, psf := range s.PSFs {
		shifts := halfPixels(psf)
		for axis, scale := range to.scales {
			if scale == 1 {
				shifts[axis] = 0
			}
		}
		if s.PSFs[c], err = psf.Trim().ResampleAbout(shifts, to.scales); err != nil {
			return fmt.Errorf("%s, but %w: give a finer PSF, or %s", to.reason, err, asIs)
		}
	}
	s.doubt(fmt.Sprintf("%s, so it was resampled to %s: %s", to.reason, SizeText(s.PSFs[0]), asIs))
	return nil
}
