package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/testkit"
)

func writeStack(t *testing.T, values mat.Matrix, planes int, v imageio.Voxel) string {
	file := testkit.Must(os.Create(filepath.Join(t.TempDir(), "stack.tif")))
	defer file.Close()
	m := &imageio.Image{Channels: []*mat.Dense{mat.DenseCopyOf(values)}, Planes: planes, Metadata: imageio.Metadata{Voxel: v}}
	if err := imageio.WriteTIFF(file, m); err != nil {
		t.Fatal(err)
	}
	return file.Name()
}

func TestAMeasuredVolumeIsResampledToTheComputedPSF(t *testing.T) {
	const optics = "confocal:1.4,520,1.515"
	fine := testkit.Must(testkit.Must(parseMicroscope(optics)).PSF(blur.Voxel{Depth: 0.05, Height: 0.03, Width: 0.08}, 25, 45))
	bead := writeStack(t, fine, 25, imageio.Voxel{Depth: 50, Height: 30, Width: 80, Unit: "nm"})
	input := sampling{volume: true, upsample: 2}
	input.path = writeStack(t, testkit.Noise(6*20, 20, 1), 6, imageio.Voxel{Depth: 0.25, Height: 0.18, Width: 0.16, Unit: "micron"})

	measured, computed := testkit.Must((&blurFlags{PSF: bead}).readPSF(input)), testkit.Must((&blurFlags{PSF: optics}).readPSF(input))
	if len(measured.Doubts) != 1 || !strings.Contains(measured.Doubts[0], "resampled to 5×15×45") {
		t.Errorf("the warnings are %q", measured.Doubts)
	}
	// As two colours, they are laid out with their centres together.
	both := picture.Kernel(2, append(measured.PSFs, computed.PSFs...))
	var difference mat.Dense
	difference.Sub(both.Channels[0], both.Channels[1])
	if miss := max(mat.Max(&difference), -mat.Min(&difference)) / mat.Max(both.Channels[1]); both.Planes != 5 || miss > 0.02 {
		t.Errorf("%d planes differ by %g of the peak", both.Planes, miss)
	}
	if _, err := (&blurFlags{PSF: bead}).readPSF(sampling{}); err == nil || !strings.Contains(err.Error(), "--volume") {
		t.Errorf("a volume's PSF for a flat input gave %v", err)
	}
}

func FuzzMicroscope(f *testing.F) {
	f.Add("widefield:1.4,520,1.515", "0.2,0.1,0.1", "3,5")
	f.Add("confocal:1.2,600,1.33,0,1e300", "0.05", "1")
	f.Add("confocal:1e-200,100,1e200,20", "1e190,1e200", "3")
	f.Fuzz(func(t *testing.T, optics, sizes, sides string) {
		var v voxel
		var size psfSize
		m, err := parseMicroscope(optics)
		if err != nil || v.UnmarshalText([]byte(sizes)) != nil || size.UnmarshalText([]byte(sides)) != nil {
			return
		}
		grid := blur.Voxel{Depth: v.Depth, Height: v.Height, Width: v.Width}
		if planes, side, err := m.Size(grid); err == nil && (planes%2 != 1 || side%2 != 1) {
			t.Errorf("the usual size is %d planes of side %d", planes, side)
		}
		if psf, err := m.PSF(grid, min(size.planes|1, 3), min(size.side, 3)); err == nil && !(math.Abs(mat.Sum(psf)-1) < 1e-9 && mat.Min(psf) >= 0) {
			t.Errorf("the PSF is\n%v", mat.Formatted(psf))
		}
	})
}
