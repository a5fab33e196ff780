package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
	"example.com/carom/internal/estimate/psf"
	"example.com/carom/internal/fitsheader"
	"example.com/carom/internal/testkit"
)

// writeWith writes a FITS file with cards of the form KEY=VALUE, or a TIFF if they are "tif".
func writeWith(t *testing.T, values *mat.Dense, cards string) string {
	if cards == "tif" {
		return writeStack(t, values, 0, imageio.Voxel{})
	}
	m := &imageio.Image{Channels: []*mat.Dense{values}}
	for card := range strings.FieldsSeq(cards) {
		key, value, _ := strings.Cut(card, "=")
		m.Metadata.Cards = append(m.Metadata.Cards, fitsheader.Card(key, value))
	}
	file := testkit.Must(os.Create(filepath.Join(t.TempDir(), "image.fits")))
	defer file.Close()
	if err := imageio.WriteFITS(file, m); err != nil {
		t.Fatal(err)
	}
	return file.Name()
}

func checkWarning(t *testing.T, set *psf.Set, want string) {
	t.Helper()
	if len(set.Doubts) != min(len(want), 1) || !strings.Contains(strings.Join(set.Doubts, ""), want) {
		t.Errorf("the warnings are %q, want %q", set.Doubts, want)
	}
}

func TestAPSFIsBinnedAsItsCardsSay(t *testing.T) {
	for _, c := range []struct {
		psf, picture   string
		side, upsample int
		asIs           bool
		binning        float64
		warning        string
	}{
		{"OVERSAMP=3", "", 61, 1, false, 3, "oversampling of 3"},
		{"DET_SAMP=4", "", 64, 1, false, 4, "oversampling of 4"},
		{"OVERSAMP=4", "", 64, 2, false, 2, "resampled"},
		{"PSF_SAMP=0.5", "tif", 61, 1, false, 2, "resampled"},
		{"OVERSAMP=3", "", 61, 3, false, 1, ""},
		{"OVERSAMP=3", "OVERSAMP=3", 61, 1, false, 1, ""},
		{"OVERSAMP=3", "", 61, 1, true, 1, ""},
		{"SECPIX=0.3", "PIXSCALE=1.2", 61, 2, false, 2, "0.3×0.3 arcsec"},
		{"SECPIX=0.3", "", 61, 1, false, 1, ""},
		{"PIXELSCL=0.9 OVERSAMP=2", "CUNIT1='deg' CUNIT2='deg' CDELT1=1E-3 CDELT2=1E-3", 64, 1, false, 4, "resampled"},
		{"SECPIX=0.3 OVERSAMP=2", "SECPIX=0.3", 61, 1, false, 1, "not resampled"},
	} {
		t.Run(c.psf+" for "+c.picture, func(t *testing.T) {
			const sd = 5
			bell, middle := mat.NewDense(c.side, c.side, nil), float64(c.side-1)/2
			bell.Apply(func(i, j int, _ float64) float64 {
				return math.Exp(-math.Pow(math.Hypot(float64(i)-middle, float64(j)-middle)/sd, 2) / 2)
			}, bell)
			flags := blurFlags{PSF: writeWith(t, bell, c.psf), PSFAsIs: c.asIs}
			set := testkit.Must(flags.readPSF(sampling{path: writeWith(t, bell, c.picture), upsample: c.upsample}))
			checkWarning(t, set, c.warning)
			var mean, variance float64
			rows, cols := set.PSFs[0].Dims()
			for at, w := range mat.DenseCopyOf(set.PSFs[0]).RawMatrix().Data {
				d := float64(at/cols - rows/2)
				mean, variance = mean+w*d, variance+w*d*d
			}
			// Binning adds the variance of a new pixel, less that of an old one.
			if want := (sd*sd-1.0/12)/(c.binning*c.binning) + 1.0/12; math.Abs(mean) > 1e-3 || math.Abs(variance/want-1) > 1e-3 {
				t.Errorf("the mean is %g and the variance %g, want 0 and %g", mean, variance, want)
			}
		})
	}
}

func TestAPSFIsTurnedOnlyIfTheOrdersAreKnownToDiffer(t *testing.T) {
	const up, down = "ROWORDER='BOTTOM-UP'", "ROWORDER='TOP-DOWN'"
	slash := mat.NewDense(3, 3, []float64{0, 0, 0.25, 0, 0.5, 0, 0.25, 0, 0})
	backslash := mat.NewDense(3, 3, []float64{0.25, 0, 0, 0, 0.5, 0, 0, 0, 0.25})
	for files, warning := range map[[2]string]string{
		{up, down}: "turned", {down, up}: "turned", {up, "tif"}: "turned", {"tif", up}: "turned",
		{down, ""}: "only one", {"", down}: "only one",
		{up, up}: "", {up, ""}: "", {"", up}: "", {down, "tif"}: "", {"", "tif"}: "",
	} {
		t.Run(files[0]+" for "+files[1], func(t *testing.T) {
			flags, picture := blurFlags{PSF: writeWith(t, slash, files[0])}, sampling{path: writeWith(t, slash, files[1])}
			set := testkit.Must(flags.readPSF(picture))
			checkWarning(t, set, warning)
			if want := map[bool]*mat.Dense{false: slash, true: backslash}[warning == "turned"]; !mat.Equal(set.PSFs[0], want) {
				t.Errorf("the PSF is\n%v", mat.Formatted(set.PSFs[0]))
			}
			if flags.PSFAsIs = true; !mat.Equal(testkit.Must(flags.readPSF(picture)).PSFs[0], slash) {
				t.Error("--psf-as-is changed it")
			}
		})
	}
}
